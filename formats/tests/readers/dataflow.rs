//! SDF3's dataflow graphs.

use crate::{assert_noted, assert_refused, options, outline, read, read_with, transfers};

/// `a` gives 3 tokens and `b` takes 2, so they fire 2 and 3 times.
pub const SDF: &str = r#"<sdf3 type="sdf"><applicationGraph><sdf name="g">
<actor name="a"><port name="o" type="out" rate="3"/><port name="i" type="in" rate="3"/></actor>
<actor name="b"><port name="i" type="in" rate="2"/><port name="o" type="out" rate="2"/></actor>
<channel name="ab" srcActor="a" srcPort="o" dstActor="b" dstPort="i"/>
<channel name="ba" srcActor="b" srcPort="o" dstActor="a" dstPort="i" initialTokens="6"/>
</sdf><sdfProperties>
<actorProperties actor="a"><processor type="dsp"><executionTime time="1"/></processor>
  <processor type="arm" default="true"><executionTime time="5"/></processor></actorProperties>
<actorProperties actor="b"><processor type="dsp"><executionTime time="4"/></processor></actorProperties>
<channelProperties channel="ab"><tokenSize sz="10"/></channelProperties>
</sdfProperties></applicationGraph></sdf3>"#;

pub const CSDF: &str = r#"<sdf3 type="csdf"><applicationGraph><csdf name="g">
<actor name="a"><port name="o" type="out" rate="2*0,1"/><port name="x" rate="1"/><port name="y" rate="1"/></actor>
<actor name="b"><port name="i" type="in" rate="1"/></actor>
<channel name="ab" srcActor="a" srcPort="o" dstActor="b" dstPort="i"/>
<channel name="aa" srcActor="a" srcPort="x" dstActor="a" dstPort="y" initialTokens="1"/>
</csdf><csdfProperties>
<actorProperties actor="a"><processor type="p"><executionTime time="1,2,3"/></processor></actorProperties>
<actorProperties actor="b"><processor type="p"><executionTime time="4"/></processor></actorProperties>
</csdfProperties></applicationGraph></sdf3>"#;

#[test]
fn a_firing_waits_for_those_whose_tokens_it_takes() {
    let document = read(SDF);
    assert_eq!(outline(&document), "a#0=5 a#1=5 b#0=4<a#0 b#1=4<a#0,a#1 b#2=4<a#1");
    assert_eq!(transfers(&document), "a#0>b#0=20 a#0>b#1=10 a#1>b#1=10 a#1>b#2=20");
    assert_noted(&document, "what one iteration passes to the next");
}

#[test]
fn fewer_initial_tokens_order_the_firings_and_too_few_deadlock() {
    let with = |tokens: &str| SDF.replace("\"6\"", tokens);
    assert!(outline(&read(with("\"4\""))).starts_with("a#0=5 a#1=5<b#0 "));
    assert_refused(
        with("\"3\""),
        "the graph deadlocks, since these firings wait for each other: \"a#1\" -> \"b#1\"",
    );
}

#[test]
fn phases_have_their_own_rates_and_times() {
    assert_eq!(outline(&read(CSDF)), "a#0=1 a#1=2<a#0 a#2=3<a#1 b=4<a#2");
    assert_refused(
        CSDF.replace("1,2,3", "1,2"),
        "line 2: actor \"a\" has lists of 2 and of 3 phases",
    );
}

#[test]
fn a_type_of_processor_can_be_chosen() {
    assert_noted(&read(SDF), "--table chooses from \"arm\", \"dsp\"");
    assert!(
        outline(&read_with(SDF, &options(|o| o.table = Some("dsp".into())))).starts_with("a#0=1 ")
    );
}

#[test]
fn faults_have_lines() {
    for (old, new, expected) in [
        (
            r#""out" rate="2""#,
            r#""out" rate="1""#,
            "line 5: the graph is inconsistent: no numbers of firings balance channel \"ba\"",
        ),
        (r#""out" rate="3""#, r#""out" rate="0""#, "line 4: the graph is inconsistent"),
        (r#"rate="3""#, r#"rate="4000000001""#, "more than 500000 firings"),
        (r#"rate="3""#, r#"rate="4000000000*1""#, "line 2: rate: more phases"),
        (r#"rate="3""#, r#"rate="1.5""#, "line 2: rate: cannot read \"1.5\""),
        (r#"dstActor="b""#, r#"dstActor="c""#, "line 4: there is no actor \"c\""),
        (r#"actor="b""#, r#"actor="c""#, "line 3: actor \"b\": no execution time"),
        ("<channel name=\"ba\"", "<chanel name=\"ba\"", "line 5: unknown element"),
    ] {
        assert_refused(SDF.replace(old, new), expected);
    }
}
