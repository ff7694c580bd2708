//! Draws shapes.

mod brush;
mod fitted;
mod gauge;
mod graph;
mod meter;
mod qr;

use super::canvas::{Canvas, Color};
use super::image::draw_image;

use super::scale::Extent;
use super::text::{Typesetter, colors};
use crate::screen::rect::Rect;
use crate::screen::shapes::{Align, Bounds, Figure, Piece};
use crate::screen::{Cell, Glyphs, MIN_HEIGHT_FOR_SCRIPTS};
use brush::Brush;
use fitted::FittedImages;

pub struct ShapePainter {
    /// The display has shades between two colours.
    is_smooth: bool,
    images: FittedImages,
}

impl ShapePainter {
    pub fn new(glass: Rect, is_smooth: bool) -> ShapePainter {
        ShapePainter { is_smooth, images: FittedImages::new(glass.width * glass.height, is_smooth) }
    }

    /// About how many nanoseconds `draw` takes at most. A label and a picture are made whole, however
    /// little of them shows.
    pub fn cost(piece: &Piece, clip: Rect, glyphs: &Glyphs) -> usize {
        let whole = || (piece.bounds.width * piece.bounds.height) as usize;
        let own = match &piece.shape.figure {
            Figure::Label(text) => 4 * whole() + 1000 * text.len(),
            Figure::Image(name) => {
                glyphs.image(name).map_or(0, |it| it.pixels().len() + 16 * whole())
            }
            Figure::Graph(amounts) => 10 * amounts.len(),
            Figure::Qr { code: Some(code), .. } => 2 * code.modules().pow(2) as usize,
            _ => 0,
        };
        1000 + 4 * clip.width * clip.height + own
    }

    /// Draws the part of a piece that lies in `clip`, over the backdrop.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        piece: &Piece,
        clip: Rect,
        typesetter: &mut Typesetter,
        glyphs: &Glyphs,
    ) {
        let (bounds, pen) = (piece.bounds, piece.shape.pen);
        let Bounds { width, height, .. } = bounds;
        let (ink, paper) = colors(pen.style, self.is_smooth);
        let ink = Color::from_rgb(ink.0);
        if let Some(paper) = paper {
            canvas.fill(clip, Color::from_rgb(paper.0));
        }
        let mut brush = Brush { canvas, bounds, clip, ink, is_smooth: self.is_smooth };
        match &piece.shape.figure {
            Figure::Blank | Figure::Qr { code: None, .. } => {}
            Figure::Label(text) => {
                // A label keeps a little clear of the edge of its background.
                let pad = if paper.is_some() { (width.min(height) / 8).min(8) } else { 0 };
                let [across, down] = [width, height].map(|length| (length - 2 * pad) as usize);
                let mask = typesetter.line(text, pen.style.bold, across, down, glyphs);
                // In a lower box, it is spelled.
                let drawn = text.chars().filter(|_| down >= MIN_HEIGHT_FOR_SCRIPTS).map(Cell::new);
                let left = pen.align_for(drawn).offset((across - mask.width) as i64);
                brush.stamp(&mask, pad + left, (height - mask.height as i64) / 2);
            }
            Figure::Meter(amount) => meter::draw(&mut brush, *amount),
            Figure::RoundMeter(amount) => meter::draw_round(&mut brush, *amount),
            Figure::Gauge(amount) => gauge::draw(&mut brush, *amount),
            Figure::Graph(amounts) => graph::draw(&mut brush, amounts),
            Figure::Outline => brush.outline(1),
            Figure::Fill => brush.fill(0..width, 0..height),
            Figure::Image(name) => {
                let Some(image) = glyphs.image(name) else { return };
                let room = Extent { width: width as usize, height: height as usize };
                let image = self.images.get(image, room);
                let left = pen.align.unwrap_or(Align::Center).offset(width - image.width() as i64);
                let top = (height - image.height() as i64) / 2;
                draw_image(canvas, image, bounds.x + left, bounds.y + top, clip);
            }
            Figure::Qr { code: Some(code), .. } => {
                qr::draw(&mut brush, code, pen.align.unwrap_or(Align::Center));
            }
        }
    }
}
