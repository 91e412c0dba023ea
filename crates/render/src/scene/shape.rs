//! The three shapes that every backend can draw.

use unicode_width::UnicodeWidthStr;

use super::Ink;
use crate::geometry::{Point, Rect, point};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub ink: Ink,
    pub width: f64,
    /// Lengths on and off in turn. Empty for a solid line.
    pub dashes: &'static [f64],
}

impl Pen {
    pub const fn solid(ink: Ink, width: f64) -> Pen {
        Pen {
            ink,
            width,
            dashes: &[],
        }
    }
}

/// One line of text in a fixed-width font, so that its size is known without the font.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub center: Point,
    /// Printable, and not escaped.
    pub text: String,
    pub size: f64,
    pub ink: Ink,
    pub bold: bool,
}

impl Label {
    pub fn new(text: impl Into<String>, size: f64, ink: Ink) -> Label {
        Label {
            center: Point::default(),
            text: text.into(),
            size,
            ink,
            bold: false,
        }
    }

    pub fn bold(self) -> Label {
        Label { bold: true, ..self }
    }

    pub fn at(self, center: Point) -> Shape {
        Shape::Label(Label { center, ..self })
    }

    pub fn starting_at(self, left: Point) -> Shape {
        let center = left + point(self.width() / 2.0, 0.0);
        self.at(center)
    }

    pub fn width(&self) -> f64 {
        self.text.width() as f64 * self.size * 0.61
    }

    pub fn bounds(&self) -> Rect {
        Rect::around(self.center, point(self.width(), self.size))
    }

    pub fn baseline(&self) -> f64 {
        self.center.y + self.size * 0.35
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// Closed if it is filled.
    Path {
        points: Vec<Point>,
        pen: Option<Pen>,
        fill: Option<Ink>,
    },
    Box {
        rect: Rect,
        radius: f64,
        pen: Pen,
        fill: Ink,
    },
    Label(Label),
}

impl Shape {
    pub fn line(points: impl Into<Vec<Point>>, pen: Pen) -> Shape {
        Shape::Path {
            points: points.into(),
            pen: Some(pen),
            fill: None,
        }
    }

    pub fn bounds(&self) -> Rect {
        match self {
            Shape::Path { points, .. } => Rect::holding(points),
            Shape::Box { rect, .. } => *rect,
            Shape::Label(label) => label.bounds(),
        }
    }

    pub(super) fn shift(&mut self, by: Point) {
        match self {
            Shape::Path { points, .. } => points.iter_mut().for_each(|p| *p = *p + by),
            Shape::Box { rect, .. } => {
                *rect = Rect {
                    min: rect.min + by,
                    max: rect.max + by,
                }
            }
            Shape::Label(label) => label.center = label.center + by,
        }
    }
}

/// Shapes from back to front, between the origin and `size`.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub size: Point,
    pub shapes: Vec<Shape>,
}

impl Drawing {
    /// Adds a shape, and grows to hold it.
    pub fn add(&mut self, shape: Shape) {
        self.reach(shape.bounds().max);
        self.shapes.push(shape);
    }

    pub fn extend(&mut self, shapes: impl IntoIterator<Item = Shape>) {
        shapes.into_iter().for_each(|shape| self.add(shape));
    }

    /// Adds `part` with its top left at `corner`.
    pub fn place(&mut self, part: Drawing, corner: Point) {
        self.reach(corner + part.size);
        for mut shape in part.shapes {
            shape.shift(corner);
            self.shapes.push(shape);
        }
    }

    /// Adds `part` below everything so far.
    pub fn stack(&mut self, part: Drawing, gap: f64) {
        self.place(part, point(0.0, self.size.y + gap));
    }

    pub fn with_margin(self, margin: f64) -> Drawing {
        let mut framed = Drawing {
            size: self.size + point(margin, margin) * 2.0,
            shapes: Vec::new(),
        };
        framed.place(self, point(margin, margin));
        framed
    }

    fn reach(&mut self, corner: Point) {
        self.size = point(self.size.x.max(corner.x), self.size.y.max(corner.y));
    }
}
