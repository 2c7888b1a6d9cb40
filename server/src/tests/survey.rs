//! Limits hold for whatever repeats, before it is decoded.

use crate::refusal::{Failure, Refusal};
use crate::survey::{MAX_ROUTES, Method, Survey};
use prost::encoding::{WireType, encode_key, encode_varint};
use slackline_solver::limits;

fn field(number: u32, bytes: &[u8]) -> Vec<u8> {
    let mut field = Vec::new();
    encode_key(number, WireType::LengthDelimited, &mut field);
    encode_varint(bytes.len() as u64, &mut field);
    [&field, bytes].concat()
}

/// A request that repeats `item` inside the fields that `path` numbers.
fn nest(path: &[u32], item: &[u8], count: usize) -> Vec<u8> {
    path.iter().rev().fold(item.repeat(count), |inner, &number| field(number, &inner))
}

#[test]
fn each_limit_is_exact() {
    let cases: [(&[u32], Vec<u8>, usize, &str); 17] = [
        (&[1], field(1, &[]), limits::MAX_TASKS, "tasks"),
        (&[], field(1, &field(1, &[])), limits::MAX_TASKS, "tasks"),
        (&[1, 1, 3], vec![0x80, 1], limits::MAX_EDGES, "edges"),
        (&[1, 1], vec![3 << 3, 0], limits::MAX_EDGES, "edges"),
        (&[1, 2], field(1, &[]), limits::MAX_CLUSTERS, "clusters"),
        (&[1, 2, 1], field(4, &[]), limits::MAX_LEVELS, "levels"),
        (&[1], field(4, &[]), limits::MAX_CORES, "cores"),
        (&[1, 4, 1], vec![0], limits::MAX_TASKS, "mapping"),
        (&[1], field(5, &[]), limits::MAX_MODES, "profiles"),
        (&[1, 5], field(2, &[]), limits::MAX_MODES, "modes"),
        (&[1, 1, 7], vec![0; 8], limits::MAX_EDGES, "data"),
        (&[1, 1, 8], vec![0; 8], limits::MAX_CLUSTERS, "work_by_cluster"),
        (&[1, 1], [&[8 << 3 | 1][..], &[0; 8]].concat(), limits::MAX_CLUSTERS, "work_by_cluster"),
        (&[1, 1, 9], vec![0], limits::MAX_PINS, "tasks' cores"),
        (&[1, 2], field(3, &[]), MAX_ROUTES, "routes"),
        (&[2, 4], field(3, &[]), limits::MAX_TASKS, "start_from"),
        (&[2], field(4, &field(3, &[])), limits::MAX_TASKS, "start_from"),
    ];
    for (path, item, limit, word) in cases {
        let survey = Survey::of(Method::Solve, &nest(path, &item, limit)).unwrap();
        assert!(survey.memory() >= 4 * limit, "{word}");
        match Survey::of(Method::Stream, &field(2, &nest(path, &item, limit + 1))) {
            Err(Failure::Refused(Refusal::OverLimit(message))) => {
                assert!(
                    message.contains(word) && message.contains(&limit.to_string()),
                    "{message}"
                );
            }
            other => panic!("{word}: {other:?}"),
        }
    }
}
