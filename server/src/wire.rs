//! Reads protobuf's wire format field by field, and allocates nothing.

use crate::refusal::Failure;
use prost::encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field};

pub(crate) enum Value<'a> {
    Varint(u64),
    Bytes(&'a [u8]),
    /// A double, or a kind that the API has no field of.
    Other,
}

pub(crate) struct Field<'a> {
    pub number: u32,
    pub value: Value<'a>,
    /// All of it, as encoded.
    pub bytes: &'a [u8],
}

/// Visits the fields of one message.
pub(crate) fn walk<'a>(
    mut rest: &'a [u8],
    mut visit: impl FnMut(Field<'a>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    while !rest.is_empty() {
        let start = rest;
        let (number, kind) = decode_key(&mut rest).map_err(Failure::malformed)?;
        let value = match kind {
            WireType::Varint => {
                Value::Varint(decode_varint(&mut rest).map_err(Failure::malformed)?)
            }
            WireType::LengthDelimited => {
                let length = decode_varint(&mut rest).map_err(Failure::malformed)?;
                let bytes = usize::try_from(length).ok().and_then(|end| rest.split_off(..end));
                Value::Bytes(bytes.ok_or_else(|| Failure::malformed("a field is cut short"))?)
            }
            _ => {
                skip_field(kind, number, &mut rest, DecodeContext::default())
                    .map_err(Failure::malformed)?;
                Value::Other
            }
        };
        visit(Field { number, value, bytes: &start[..start.len() - rest.len()] })?;
    }
    Ok(())
}

impl Value<'_> {
    /// How many entries it adds to a list of integers, packed or not.
    pub fn integers(&self) -> usize {
        match self {
            // A varint has one byte below 0x80.
            Self::Bytes(packed) => packed.iter().filter(|&&byte| byte < 0x80).count(),
            _ => 1,
        }
    }

    /// How many entries it adds to a list of doubles, packed or not.
    pub fn doubles(&self) -> usize {
        match self {
            Self::Bytes(packed) => packed.len() / size_of::<f64>(),
            _ => 1,
        }
    }
}

/// The length of a repeated field, of which each occurrence holds so many `entries`.
pub(crate) fn count<'a>(
    message: &'a [u8],
    number: u32,
    entries: impl Fn(&Value<'a>) -> usize,
) -> Result<usize, Failure> {
    let mut total = 0;
    walk(message, |field| {
        total += if field.number == number { entries(&field.value) } else { 0 };
        Ok(())
    })?;
    Ok(total)
}
