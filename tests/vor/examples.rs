//! The scripts in `examples/`.

use crate::support::{lattice, printed, read, run, table};

#[test]
fn the_script_of_the_paper_prints_its_tables() {
    let output = printed(&["examples/paper.vor"]);
    let words = output.split_whitespace().collect::<Vec<_>>().join(" ");
    for row in table("paper-forms.tsv") {
        assert!(words.contains(&row[3..].join(" ")), "{row:?}");
    }
    for figures in [
        "15 5^(1/2)",
        "5 10^(1/2)",
        "23 (23/5)^(1/2)",
        "6 12^(1/2)",
        "10 20^(1/2)",
        "21 42^(1/2) 6.4807 O + (3, s) 2",
        "P1, of determinant 13/180, has facets: 6 to P1, 4 to P2",
        "P1, of determinant 1/20, has facets: 6 to P1, 4 to P2, 4 to P3",
        "perfect forms 11 92 271 4236 15842",
        "gamma^3 15 20 24 60835/911 24525696/260053",
    ] {
        assert!(words.contains(figures), "{figures}");
    }
    insta::assert_snapshot!(output);
}

#[test]
fn the_algorithm_written_in_vor_agrees_with_the_engine_on_the_lattices_of_the_paper() {
    let check = "
        forms, weights := Voronoi(L);
        class := [ClassOf(VoronoiGraph(L), A) : A in forms];
        assert #forms eq #Perfect(L) and {CanonicalForm(A) : A in forms} eq Set(Perfect(L));
        print Sort([<class[w[1][1]], class[w[1][2]], w[2]> : w in weights]) eq Edges(VoronoiGraph(L));";
    let rows = table("paper-forms.tsv");
    let binary = rows
        .chunk_by(|a, b| a[..2] == b[..2])
        .map(|forms| lattice(&forms[0][0], "2", &forms[0][1], "weighted"));
    for setting in binary.chain(["15", "5"].map(|d| lattice(d, "3", "1", "weighted"))) {
        assert!(run(&(read("examples/voronoi.vor") + &setting + check)).ends_with("\ntrue"), "{setting}");
    }
}
