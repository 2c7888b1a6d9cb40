//! From a file's bytes to the reader of its format.

use crate::decode::decode;
use crate::detect::{detect, detect_tree, detect_xml};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::options::{Format, ReadOptions};
use crate::readers::{
    dax, dot, gml, graphml, node_link, pegasus, pipeline, saga, sdf3, stg, task_list, tgff, typed,
    wfformat,
};
use crate::tree;
use crate::xml::Xml;

/// Reads a problem, or the part of one that its format holds.
///
/// # Errors
///
/// The first fault in the file, with its line and its mend.
pub fn read_problem(bytes: &[u8], options: &ReadOptions) -> Result<Document, Error> {
    let (text, assumption) = decode(bytes, options.encoding.as_deref())?;
    let text = tree::unwrapped_json(&text).unwrap_or(text);
    let mut document = read_text(&text, options).map_err(|error| match &assumption {
        // A wrong guess may be the cause: Shift JIS, for one, holds the bytes of backslashes.
        Some(guess) => Error { message: format!("{} [{guess}]", error.message), ..error },
        None => error,
    })?;
    document.warnings.splice(0..0, assumption);
    document.finish(options)
}

fn read_text(text: &str, options: &ReadOptions) -> Result<Document> {
    let format = options.format.map_or_else(|| detect(text), Ok)?;
    match format {
        Format::Stg => stg::read(text),
        Format::Dot => dot::read(text, options),
        Format::Gml => gml::read(&tree::gml(text)?, options),
        Format::Tgff => tgff::read(text, options),
        Format::Csv => task_list::read(text, options),
        Format::Pipeline => pipeline::read(text, options),
        Format::Dax | Format::GraphMl | Format::Sdf3 => {
            let xml = Xml::parse(text)?;
            match detect_xml(&xml, options.format)? {
                Format::GraphMl => graphml::read(&xml, options),
                Format::Sdf3 => sdf3::read(&xml, options),
                _ => dax::read(&xml, options),
            }
        }
        Format::Json => read_tree(&tree::json(text)?, format, options),
        Format::Yaml => read_tree(&tree::yaml(text)?, format, options),
        Format::WfFormat | Format::NodeLink | Format::Saga | Format::Pegasus => {
            read_tree(&tree::json_or_yaml(text)?, format, options)
        }
    }
}

fn read_tree(root: &tree::Node, format: Format, options: &ReadOptions) -> Result<Document> {
    let is_only_syntax = matches!(format, Format::Json | Format::Yaml);
    match detect_tree(root).filter(|_| is_only_syntax).unwrap_or(format) {
        Format::WfFormat => wfformat::read(root, options),
        Format::NodeLink => node_link::read(root, options),
        Format::Saga => saga::read(root, options),
        Format::Pegasus => pegasus::read(root, options),
        _ => typed::read(root, format, options),
    }
}
