//! Task lists as other tools export them.

use crate::{assert_noted, assert_refused, options, outline, read, read_with, transfers};

pub const PLANNER: &str = "Survey,,,
ID,Task Name,Duration,Predecessors
10,dig,2 hrs,
20,pour,0:30:00,10FS
30,cure,1 day,\"10,20FS+0 days\"
,Total,26.5 hrs,
";
pub const PANDAS: &str = ",name,wcet_ms,parents,deadline,data
0,dig,2.0,[],,[]
1,pour it,3.0,['dig'],nan,[4]
2,cure,5.0,\"['dig', 'pour it']\",1s,\"[1, 2]\"
";

#[test]
fn predecessors_may_be_ids_beside_the_names() {
    assert_eq!(outline(&read(PLANNER)), "dig=7200 pour=1800<dig cure=86400<dig,pour");
    for header in ["#,name", "No.,Activity", "task,name", ",name"] {
        let text = format!("{header},work,depends on\n1,x,4,\n2,y,5,1\n");
        assert_eq!(outline(&read(text)).split_once(' ').unwrap().1, "y=5<x", "{header}");
    }
    assert_refused(
        PLANNER.replace("10FS", "11"),
        "line 4: task \"pour\": Predecessors: there is no task \"11\"",
    );
    assert_noted(
        &read("id,name,work,predecessors\n1,2,1,\n2,1,1,\n3,z,1,1\n"),
        "though they fit \"id\" too",
    );
}

#[test]
fn names_that_repeat_become_labels() {
    let document = read("id,name,work,predecessors\n1,test,4,\n2,test,5,1\n");
    assert_eq!(outline(&document), "1=4 2=5<1");
    assert_eq!(document.labels, ["test", "test"]);
}

#[test]
fn lists_and_numbers_may_be_as_programs_print_them() {
    let document = read(PANDAS);
    assert_eq!(outline(&document), "dig=0.002 pour it=0.003<dig cure=0.005<dig,pour it");
    assert_eq!(transfers(&document), "dig>pour it=4 dig>cure=1 pour it>cure=2");
    for (none, both) in [
        ("NaN", "1.0;2.0"),
        ("()", "(1, 2)"),
        ("set()", "{'1', '2'}"),
        ("[]", "[1 2]"),
        ("<NA>", "[np.int64(1), np.int64(2)]"),
        ("[nan]", "[\"\"1\"\",\"\"2\"\"]"),
        ("character(0)", "c(1, 2)"),
    ] {
        let text = format!("id,work,predecessors\n1,4,{none}\n2,5,\n3,6,\"{both}\"\n");
        assert_eq!(outline(&read(text)), "1=4 2=5 3=6<1,2", "{both}");
    }
}

#[test]
fn a_unit_may_be_part_of_a_columns_name() {
    for title in
        ["runtime_ms", "Duration in ms", "execTimeMs", "wcet [in ms]", "time/ms", "work_msec"]
    {
        let document =
            read(format!("name,{title},predecessors,release_us,Due (s)\na,250,,500,2\n"));
        let task = &document.problem.tasks[0];
        assert_eq!((task.work, task.release, task.deadline), (0.25, 0.0005, Some(2.0)), "{title}");
    }
    assert_eq!(outline(&read("name,runtime,predecessors\n,[ms],\na,250,\n")), "a=0.25");
    assert_eq!(
        outline(&read("name,runtime,unit,predecessors\na,250,ms,\nb,2,min,\n")),
        "a=0.25 b=120"
    );
    assert_noted(&read("name,runtime_ms,deadline\na,250,900\n"), "write \"deadline (ms)\"");
}

#[test]
fn a_unit_in_a_title_or_a_comment_is_quoted() {
    for text in [
        "Durations (microseconds)\nname,runtime\na,5\n",
        "name,runtime\n# all in microseconds\na,5\n",
    ] {
        assert_eq!(outline(&read(text)), "a=5");
        assert_noted(
            &read(text),
            "names a unit, which is not applied; give it in the header, as in \"runtime (microseconds)\"",
        );
    }
    assert_eq!(read("Times in ms\nname,runtime_ms\na,5\n").warnings, [""; 0]);
    assert_eq!(read("Anna's plan\nname,runtime\na,5\n").warnings, [""; 0]);
}

#[test]
fn a_column_that_only_resembles_the_work_needs_the_flag() {
    for titles in ["start_time,effort", "runtime_min,runtime_max"] {
        assert_refused(
            format!("name,{titles}\na,1,2\n"),
            "there is no column work; add one, or choose with --work-from",
        );
    }
    let chosen = options(|o| o.work_from = Some("effort".into()));
    assert_eq!(outline(&read_with("name,work,effort (h)\na,1,2\n", &chosen)), "a=7200");
    assert_noted(&read("name,Work,Duration\na,1,2\n"), "\"Duration\" is left out");
    assert_noted(
        &read("name,work,due date\na,1,2024-03-01\n"),
        "left out: the column \"due date\"",
    );
}

#[test]
fn totals_and_averages_are_no_tasks_wherever_they_stand() {
    let text = "name,work,predecessors\nTOTAL:,99,\na,1,\nb,3,a\nSubtotal,4,\nc,8,b\nphase 2 total,8,-\n\
                Subtotal,8,\nmean,4,\nmax,8,\nAverage,4,\n,12,\n";
    assert_eq!(outline(&read(text)), "a=1 b=3<a c=8<b");
    assert_noted(&read(text), "\"TOTAL:\" on line 2, \"Subtotal\" on line 5");
}

#[test]
fn a_task_may_have_a_totals_name() {
    assert_eq!(
        outline(&read("name,work,predecessors\ntotal,1,\nb,2,total\n")),
        "total=1 b=2<total"
    );
    assert_eq!(outline(&read("name,work\na,1\nmax pool,5\nsum,2\n")), "a=1 max pool=5 sum=2");
}

#[test]
fn tasks_are_independent_only_if_no_column_looks_like_edges() {
    let document = read("id,work,priority,owner\n1,4,2,Ann\n2,5,1,\n");
    assert_eq!(outline(&document), "1=4 2=5");
    assert_noted(&document, "count as independent");
    assert_refused("name,work,waits for\na,1,\nb,2,a\n", "\"waits for\" looks like edges");
    assert_refused("id,work,needs\n1,1,\n2,2,1\n", "\"needs\" looks like edges");
    assert_refused("name,work,runs after\na,1,\nb,2,x\n", "\"runs after\" looks like edges");
    assert_eq!(outline(&read("name,work,successors\na,1,b c\nb,2,\nc,3,\n")), "a=1 b=2<a c=3<a");
}

#[test]
fn lags_are_refused() {
    for link in
        ["10FS+2", "10FS+2 days", "10 FS -1d", "10SS", "10FF+0", "10-FS=P-1D", "10+3d", "10FS+50%"]
    {
        assert_refused(PLANNER.replace("10FS", link), "lags are not modelled");
    }
    assert_refused("id,work,predecessors,Lag\n1,1,,0\n2,1,1,3\n", "line 3: this task has a lag");
}

#[test]
fn a_column_may_hold_the_data() {
    let with = |title: &str, cells: [&str; 3]| {
        format!(
            "name;work;predecessors;{title}\na;1;;{}\nb;1,5;a;{}\nc;1;b a;{}\n",
            cells[0], cells[1], cells[2]
        )
    };
    assert_eq!(transfers(&read(with("data", ["", "1,5 kB", "1B|2B"]))), "a>b=1500 a>c=2 b>c=1");
    assert_eq!(transfers(&read(with("Data (kB)", ["", "", "3"]))), "a>c=3000 b>c=3000");
    assert_eq!(transfers(&read(with("output_bytes", ["7", "8", "9"]))), "a>b=7 a>c=7 b>c=8");
    assert_noted(&read(with("data", ["", "x.bin", "y.bin"])), "left out: the column \"data\"");
    assert_refused(with("data", ["", "1|2", ""]), "line 3: task \"b\": 2 sizes for 1 predecessor");
}

#[test]
fn a_comma_among_sizes_is_read_only_where_it_is_clear() {
    let with =
        |cell: &str| format!("name,work,predecessors,data\na,1.5,,\nb,1,,\nc,1,a b,\"{cell}\"\n");
    assert_eq!(transfers(&read(with("2,000"))), "a>c=2000 b>c=2000");
    assert_eq!(transfers(&read(with("2, 30"))), "a>c=2 b>c=30");
    assert_refused(with("100,200"), "line 4: task \"c\": \"100,200\" may be one size or 2");
    assert_noted(&read(with("").replace("a,1.5,,", "a,1.5,,4")), "call the column output");
}

#[test]
fn numeric_ids_survive_a_decimal_comma_a_rule_and_a_total_of_every_column() {
    assert_eq!(outline(&read("id;work;predecessors\n--;--;--\n1;1,5;\n2;2;1,0\n")), "1=1.5 2=2<1");
    assert_eq!(
        outline(&read("id,work,predecessors\n1,1,\n2,1,1\n3,1,2\nTotal,3,3\n")),
        "1=1 2=1<1 3=1<2"
    );
}

#[test]
fn a_column_that_seems_to_hold_deadlines_is_not_left_out_quietly() {
    assert!(read("name,work,deadline_ticks\na,1,5\n").warnings[0].contains("call it deadline"));
}
