use crate::{assert_noted, assert_refused, options, outline, read, read_with};
use slackline_formats::DecimalMark;

pub const CSV: &str =
    "name,work,predecessors\nread in,1234.5,\nb,2,read in\nc,0.25,\"read in,b\"\n";

#[test]
fn every_way_of_saving_reads_alike() {
    for text in [
        CSV,
        "Name;WORK;Predecessors\r\nread in;1234,5;\r\nb;2;read in\r\nc;0,25;read in, b\r\n",
        "sep=;\nname;work;predecessors\nread in;1.234,5;\nb;2;read in\nc;0,25;\"read in;b\"",
        "name\twork\tpredecessors\nread in\t1 234,5\t-\nb\t2\tread in\nc\t,25\tread in|b\n",
        "name,work,predecessors\nread in,\"1,234.5\"\nb,2,read in\nc,2.5E-1,\"read in\nb\"\n",
        "Plan: March,,\n,,\n\n Name , Work , Predecessors ,\nread in,1234.5,,\n,,\n\nb,2,read in\n# b again\nc,0.25,read in; b\n",
        "2024\npredecessors,note,task,work\nnone,x,read in,1234.5\nread in,y,b,2\nread in;b,z,c,0.25\n,,Total,1236.75",
    ] {
        assert_eq!(outline(&read(text)), "read in=1234.5 b=2<read in c=0.25<read in,b", "{text}");
    }
}

#[test]
fn predecessors_are_names_even_if_numbers_and_may_come_later() {
    let text = "name;work;predecessors\n2;1;1,0\n1;1;0\n0;1;\n3;1;1 2";
    assert_eq!(outline(&read(text)), "2=1<1,0 1=1<0 0=1 3=1<2,1");
}

#[test]
fn units_may_stand_in_the_header_or_the_cell() {
    let document = read("name,Work (ms),predecessors,Deadline [ms]\na,2,,\nb,1.5 s,a,16.6\n");
    assert_eq!(outline(&document), "a=0.002 b=1.5<a");
    assert_eq!(document.problem.tasks[1].deadline, Some(0.0166));
    assert!(document.has_run_times());
    assert!(!read("name,work,predecessors\na,2M,\n").has_run_times());
}

#[test]
fn what_is_skipped_is_said() {
    let document = read("name,work,predecessors,Owner\na,1,,x\nb,2,a,y\nSum,3,,\n");
    assert_noted(&document, "left out: the column \"Owner\"; totals");
    assert_noted(&document, "no tasks: \"Sum\" on line 4");
    assert_eq!(outline(&read("name,work,predecessors\na,1,\nsum,1,a\n")), "a=1 sum=1<a");
}

#[test]
fn an_ambiguous_number_needs_a_flag_or_a_clear_neighbour() {
    let text = "name;work;predecessors\na;1.234;\n";
    assert_refused(text, "line 2: the '.' in \"1.234\" may mark decimals or thousands");
    assert_refused("name,work,predecessors\na,\"1,234\",\n", "--decimal");
    assert_eq!(
        outline(&read_with(text, &options(|o| o.decimal = Some(DecimalMark::Comma)))),
        "a=1234"
    );
    assert_eq!(outline(&read(format!("{text}b;0.5;"))), "a=1.234 b=0.5");
    assert_eq!(outline(&read(format!("{text}b;0,5;"))), "a=1234 b=0.5");
    assert_noted(&read("name\twork\tpredecessors\na\t1.234\n"), "the point in");
    assert_noted(&read("name;work;predecessors\na;1,234;\n"), "counts as a decimal mark");
    assert_refused("name;work;predecessors\na;1.5;\nb;2,5;", "line 3: \"2,5\" has a decimal comma");
}

#[test]
fn faults_have_lines() {
    for (text, expected) in [
        ("name,work,predecesors\na,1,", "line 1: unknown column \"predecesors\"; did you mean"),
        ("name,work,predecessors,dedline\na,1,,2", "did you mean deadline?"),
        ("name,predecessors\na,", "line 1: there is no column work"),
        ("name,work,predecessors,Work\na,1,,2", "is there twice"),
        ("title\n\nname,work,predecessors\n\n\na,,", "line 6: task \"a\": work is empty"),
        ("name,work,predecessors\na,-1,", "line 2: task \"a\": work: \"-1\" is negative"),
        ("name,work,predecessors\na,1,\nb,1,5,a", "line 3: \"a\" stands under no column"),
        ("name,work,predecessors\nload,1,\nb,1,Load", "did you mean \"load\"?"),
        ("name,work,predecessors,note\na,1,,\"x\nb,1,a,y\n", "line 2: a quote opens here"),
        (
            "name;work;predecessors\na;1;\nb;1;\na,b;1;\nc;1;a,b",
            "line 5: task \"c\": predecessors: \"a,b\" is one",
        ),
        ("a,1,\nb,2,a", "cannot tell the format"),
    ] {
        assert_refused(text, expected);
    }
}
