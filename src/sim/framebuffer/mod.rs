//! Panels behind a kernel's framebuffer.

mod panel;

use std::sync::Arc;

pub use panel::{Framebuffer, FramebufferSpec, Visual};

use super::mounting::Mounting;
use super::variant::Variant;

pub(super) fn variants() -> Vec<Variant> {
    let usual = FramebufferSpec::USUAL;
    let small = FramebufferSpec { width: 135, height: 37, padding: 3, ..usual };
    let rgb = |red, green, blue| Visual::TrueColor([(red, 8), (green, 8), (blue, 8)]);
    let turned = Mounting { quarter_turns: 3, ..Mounting::default() };
    let portrait = FramebufferSpec { width: 37, height: 135, mounting: turned, ..small };
    let mut rotated = variant(portrait, &["rotate"]);
    rotated.options.push(("rotate", "270"));
    vec![
        variant(usual, &[]),
        variant(FramebufferSpec { depth: 1, visual: Visual::OneIsWhite, ..small }, &["1-bit"]),
        variant(FramebufferSpec { depth: 8, visual: Visual::Palette, ..small }, &["8-bit"]),
        variant(
            FramebufferSpec { depth: 24, visual: rgb(0, 8, 16), pan: (3, 5), ..small },
            &["24-bit"],
        ),
        variant(FramebufferSpec { depth: 32, visual: rgb(16, 8, 0), ..small }, &["32-bit"]),
        rotated,
    ]
}

fn variant(spec: FramebufferSpec, suffixes: &'static [&'static str]) -> Variant {
    Variant {
        model: "fb",
        suffixes,
        options: vec![("wiring", "light=sim")],
        factory: Arc::new(move |_, _| Box::new(Framebuffer::new(spec))),
    }
}
