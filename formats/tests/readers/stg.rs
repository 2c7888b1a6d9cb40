use crate::{assert_noted, assert_refused, outline, read};

pub const STG: &str = "2\n 0 0 0\n 1 5 1 0\n 2 7 1 0\n 3 0 2 1 2\n# Tasks : 2\n";
const OUTLINE: &str = "0=0 1=5<0 2=7<0 3=0<1,2";

#[test]
fn the_count_may_exclude_or_include_the_dummies() {
    assert_eq!(outline(&read(STG)), OUTLINE);
    let counted = read(STG.replacen('2', "4", 1));
    assert_eq!(outline(&counted), OUTLINE);
    assert_noted(&counted, "counts all 4 tasks");
}

#[test]
fn transfer_costs_are_the_edges_data() {
    let document = read("2\n0 0 0\n1 5 1\n 0 0\n2 7 1\n 0 0\n3 0 2\n 1 8\n 2 9\n");
    assert_eq!(outline(&document), OUTLINE);
    assert_eq!(document.problem.tasks[3].data, [8.0, 9.0]);
    assert!(document.data_are_times);
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    for lines in 1..=4 {
        assert_refused(STG.lines().take(lines).collect::<Vec<_>>().join("\n"), "cut short");
    }
    assert_refused(
        STG.replace("2 1 2", "2 1"),
        "line 5: task 3 announces 2 predecessors and lists 1",
    );
    assert_refused(STG.replace("2 1 2", "2 1 9"), r#"line 5: there is no task "9""#);
}

#[test]
fn a_second_number_counts_processors() {
    let document = read(STG.replacen('2', "2 6", 1));
    assert_eq!(outline(&document), OUTLINE);
    assert_eq!(document.problem.platform.unwrap().clusters[0].cores, 6);
}

#[test]
fn a_copy_may_lack_the_dummy_entry() {
    for first_rows in ["1 5 0\n2 7 0", "1 5 1 0\n2 7 1 0"] {
        let document = read(format!("2 4\n{first_rows}\n3 0 2 1 2\n"));
        assert_eq!(outline(&document), "1=5 2=7 3=0<1,2");
        assert_noted(&document, "no dummy task 0");
    }
}
