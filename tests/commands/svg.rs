//! Reads a picture back.

use roxmltree::{Document, Node};

pub struct Picture(pub String);

#[derive(Clone, Debug)]
pub struct Rect {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
    pub fill: String,
    pub tip: String,
}

impl Picture {
    /// The text of every element with this tag.
    pub fn texts(&self, tag: &str) -> Vec<String> {
        self.each(|node| node.has_tag_name(tag).then(|| node.text().unwrap_or("").to_owned()))
    }

    #[track_caller]
    pub fn shows(&self, tag: &str, expected: &str) -> &Self {
        let texts = self.texts(tag);
        assert!(texts.iter().any(|text| text == expected), "expected {expected:?} in {texts:?}");
        self
    }

    /// The rectangles that have a tip.
    pub fn bars(&self) -> Vec<Rect> {
        self.each(|node| rect(node).filter(|rect| !rect.tip.is_empty()))
    }

    #[track_caller]
    pub fn bar(&self, start_of_tip: &str) -> Rect {
        self.bars().into_iter().find(|bar| bar.tip.starts_with(start_of_tip)).unwrap()
    }

    /// The rectangles that have this class, or whose parent has.
    pub fn rects(&self, class: &str) -> Vec<Rect> {
        self.each(|node| rect(node).filter(|_| has_class(node, class)))
    }

    /// The corners of the lines and areas that have this class, or whose parent has.
    pub fn outlines(&self, class: &str) -> Vec<Vec<(f64, f64)>> {
        let point = |pair: &str| {
            let (x, y) = pair.split_once(',').unwrap();
            (x.parse().unwrap(), y.parse().unwrap())
        };
        self.each(|node| {
            let points = node.attribute("points").filter(|_| has_class(node, class))?;
            Some(points.split(' ').map(point).collect())
        })
    }

    /// The text that stands on a bar, first line first.
    pub fn captions(&self, bar: &Rect) -> Vec<String> {
        self.each(|node| {
            let (x, y) = (number(node, "x")?, number(node, "y")?);
            let is_inside =
                (bar.x..bar.x + bar.width).contains(&x) && (bar.y..bar.y + bar.height).contains(&y);
            (node.has_tag_name("text") && is_inside).then(|| node.text().unwrap().to_owned())
        })
    }

    fn each<T>(&self, read: impl FnMut(Node) -> Option<T>) -> Vec<T> {
        Document::parse(&self.0).unwrap().descendants().filter_map(read).collect()
    }
}

fn has_class(node: Node, class: &str) -> bool {
    node.ancestors().take(2).any(|node| node.attribute("class") == Some(class))
}

fn number(node: Node, name: &str) -> Option<f64> {
    node.attribute(name)?.parse().ok()
}

fn rect(node: Node) -> Option<Rect> {
    Some(Rect {
        x: number(node, "x")?,
        y: number(node, "y")?,
        width: number(node, "width")?,
        height: number(node, "height")?,
        fill: node.attribute("fill").unwrap_or("").to_owned(),
        tip: node.first_element_child().and_then(|tip| tip.text()).unwrap_or("").to_owned(),
    })
}
