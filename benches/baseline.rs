//! Runs Vor and `voronoi.gp` side by side, checks that they agree, and prints a Markdown table.
//!
//! `cargo bench --bench baseline [-- WORDS]` runs the cases whose names contain the words.
//! The baseline needs PARI/GP and cddlib (Debian: pari-gp, libcdd-tools).

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use wait4::Wait4;

/// Vor's time is the median of so many runs.
const RUNS: usize = 3;

const SUMMARY: &str = "P := Perfect(L); gamma, best := HermiteConstant(L);
    print #P, #ExtremeForms(L), gamma^Rank(L), #best, Mass(VoronoiGraph(L)),
        &+[NumberOfMinimalLines(A) : A in P], &+[NumberOfFacets(A) : A in P];";

struct Measured {
    /// User and system time, with that of the process's children.
    seconds: f64,
    mebibytes: f64,
    output: String,
}

fn measure(command: &mut Command, input: &str) -> Measured {
    let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = started.unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let mut output = String::new();
    child.stdout.take().unwrap().read_to_string(&mut output).unwrap();
    let wait4::ResUse { status, rusage } = child.wait4().unwrap();
    assert!(status.success(), "{command:?} failed");
    Measured {
        seconds: (rusage.utime + rusage.stime).as_secs_f64(),
        mebibytes: rusage.maxrss as f64 / 1_048_576.0,
        output,
    }
}

fn vor(d: u32, rank: u32, code: &str) -> Measured {
    let script = format!("L := Lattice(QuadraticField(-{d}), {rank}); {code}");
    measure(Command::new(env!("CARGO_BIN_EXE_vor")).args(["--threads", "1"]), &script)
}

fn baseline(d: u32, rank: u32) -> Measured {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/voronoi.gp");
    let measured = measure(
        Command::new("gp").args(["-q", "-s", "1G", file]),
        &format!("report(lattice({d}, {rank}))\n"),
    );
    let figures: Vec<_> = measured.output.split_whitespace().skip(4).collect();
    assert_eq!(vor(d, rank, SUMMARY).output.trim(), figures.join(" "), "Vor and the baseline disagree");
    measured
}

fn main() {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    println!("| Case | Classes | Vor | Memory | Baseline | Ratio |\n|---|--:|--:|--:|--:|--:|");
    let compared = [(3, 6), (3, 10), (2, 1151), (2, 1747)].map(|(rank, d)| (rank, d, true));
    let alone = [(3, 13), (3, 21), (4, 3), (4, 1), (4, 7), (4, 2)].map(|(rank, d)| (rank, d, false));
    for (rank, d, compared) in compared.into_iter().chain(alone) {
        let name = format!("rank {rank}, d = {d}");
        if !name.contains(&words.join(" ")) {
            continue;
        }
        let mut runs: Vec<_> = (0..RUNS).map(|_| vor(d, rank, "print #Perfect(L);")).collect();
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let Measured { seconds, mebibytes, output } = &runs[RUNS / 2];
        let other = compared.then(|| baseline(d, rank).seconds);
        let comparison = other.map_or(" | ".into(), |other| format!("{other:.1} s | {:.0}", other / seconds));
        println!("| {name} | {} | {seconds:.3} s | {mebibytes:.0} MiB | {comparison} |", output.trim());
    }
}
