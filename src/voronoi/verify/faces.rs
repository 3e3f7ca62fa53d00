//! Whether a list of facets is complete, from ranks alone.
//!
//! The facets of a cone are connected through their ridges. So some facets are all if there is one,
//! and every ridge of each lies in a second. That says that the ridges which a facet shares with the
//! others are all its own facets: the same question, one dimension lower.

use crate::HashSet;
use crate::control::Control;
use crate::error::Step;
use num_bigint::BigInt;
use num_traits::Zero;
use std::collections::BTreeSet;

/// By Bareiss's elimination.
pub fn rank<'a>(rows: impl Iterator<Item = &'a Vec<BigInt>>) -> usize {
    let (mut rows, mut rank, mut previous): (Vec<_>, _, _) = (rows.cloned().collect(), 0, BigInt::from(1));
    for column in 0..rows.first().map_or(0, Vec::len) {
        let Some(place) = rows.iter().position(|row| !row[column].is_zero()) else { continue };
        let pivot = rows.swap_remove(place);
        for row in &mut rows {
            for j in (column..row.len()).rev() {
                row[j] = (&row[j] * &pivot[column] - &row[column] * &pivot[j]) / &previous;
            }
        }
        (rank, previous) = (rank + 1, pivot[column].clone());
    }
    rank
}

/// Each set holds the sorted numbers of the rays of a different facet of a cone of this dimension.
pub fn are_all_facets(
    rays: &[Vec<BigInt>],
    facets: &[Vec<usize>],
    dimension: usize,
    control: &Control,
) -> Step<bool> {
    is_closed(rays, facets, dimension, &mut HashSet::default(), control)
}

/// `settled` holds the lists of ridges that were asked about before. A no ends the whole search.
fn is_closed(
    rays: &[Vec<BigInt>],
    facets: &[Vec<usize>],
    dimension: usize,
    settled: &mut HashSet<Vec<Vec<usize>>>,
    control: &Control,
) -> Step<bool> {
    for facet in facets {
        control.check()?;
        let common = |other: &Vec<usize>| -> Vec<usize> {
            facet.iter().copied().filter(|ray| other.binary_search(ray).is_ok()).collect()
        };
        let shared = facets
            .iter()
            .filter(|other| *other != facet)
            .map(common)
            .filter(|shared| shared.len() + 2 >= dimension);
        let mut ridges: Vec<_> = shared.collect::<BTreeSet<_>>().into_iter().collect();
        let is_complete = if facet.len() + 1 == dimension {
            ridges.len() == facet.len()
        } else {
            ridges.retain(|ridge| rank(ridge.iter().map(|&ray| &rays[ray])) + 2 == dimension);
            control.reserve(64 * ridges.len() * facet.len())?;
            !settled.insert(ridges.clone()) || is_closed(rays, &ridges, dimension - 1, settled, control)?
        };
        if !is_complete {
            return Ok(false);
        }
    }
    Ok(!facets.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_facet_of_a_cube_can_be_left_out() {
        let rays: Vec<Vec<BigInt>> =
            (16..32).map(|corner| (0..5).map(|j| BigInt::from(corner >> j & 1)).collect()).collect();
        let facets: Vec<Vec<usize>> =
            (0..8).map(|k| (0..16).filter(|corner| corner >> (k / 2) & 1 == k % 2).collect()).collect();
        let complete = |facets: &[Vec<usize>]| are_all_facets(&rays, facets, 5, &Control::default()).unwrap();
        assert!(complete(&facets) && !complete(&[]));
        assert!((0..8).all(|k| !complete(&[&facets[..k], &facets[k + 1..]].concat())));
    }
}
