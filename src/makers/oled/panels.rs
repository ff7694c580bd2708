//! The glasses that each controller comes with.

use crate::device::{Model, OptionError, Resolution, Rotation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chip {
    Ssd1306,
    Ssd1309,
    Sh1106,
    Sh1107,
}

#[derive(Clone, Copy, Debug)]
pub struct OledModule {
    pub model: &'static str,
    pub chip: Chip,
    /// As the controller addresses it.
    pub glass: Resolution,
    /// Where the glass starts in the RAM.
    pub first_column: u8,
    /// The controller's display offset.
    pub offset: u8,
    /// Even rows are wired to one side of the controller, and odd ones to the other.
    pub alternates: bool,
    /// It has no resistor that sets its current, so the controller's own must.
    pub needs_reference: bool,
    /// How its usual picture is turned.
    pub rotation: Rotation,
}

const fn panel(
    model: &'static str,
    chip: Chip,
    width: usize,
    height: usize,
    first_column: u8,
) -> OledModule {
    OledModule {
        model,
        chip,
        glass: Resolution { width, height },
        first_column,
        offset: 0,
        alternates: true,
        needs_reference: false,
        rotation: Rotation::None,
    }
}

/// A model's usual one comes first.
static PANELS: [OledModule; 13] = [
    panel("ssd1306", Chip::Ssd1306, 128, 64, 0),
    OledModule { alternates: false, ..panel("ssd1306", Chip::Ssd1306, 128, 32, 0) },
    OledModule { alternates: false, ..panel("ssd1306", Chip::Ssd1306, 96, 16, 0) },
    OledModule { needs_reference: true, ..panel("ssd1306", Chip::Ssd1306, 72, 40, 28) },
    panel("ssd1306", Chip::Ssd1306, 64, 48, 32),
    panel("ssd1306", Chip::Ssd1306, 64, 32, 32),
    OledModule { alternates: false, ..panel("ssd1306-32", Chip::Ssd1306, 128, 32, 0) },
    panel("ssd1309", Chip::Ssd1309, 128, 64, 0),
    panel("sh1106", Chip::Sh1106, 128, 64, 2),
    OledModule { offset: 12, ..panel("sh1106", Chip::Sh1106, 72, 40, 30) },
    OledModule {
        offset: 96,
        rotation: Rotation::Quarter,
        ..panel("sh1107", Chip::Sh1107, 64, 128, 0)
    },
    OledModule { offset: 96, ..panel("sh1107", Chip::Sh1107, 64, 128, 0) },
    panel("sh1107", Chip::Sh1107, 128, 128, 0),
];

impl OledModule {
    /// As it is sold.
    fn pixels(&self) -> Resolution {
        self.glass.turned(self.rotation)
    }

    pub fn find(
        model: &Model,
        pixels: Option<Resolution>,
    ) -> Result<&'static OledModule, OptionError> {
        let own = || PANELS.iter().filter(|panel| panel.model == model.name);
        let is_it = |panel: &&OledModule| pixels.is_none_or(|pixels| pixels == panel.pixels());
        own().find(is_it).ok_or_else(|| {
            let sizes: Vec<String> = own().map(|panel| panel.pixels().to_string()).collect();
            let other =
                PANELS.iter().find(is_it).map(|panel| format!(", or --model {}", panel.model));
            OptionError(format!(
                "an {} has no such glass; give --pixels {}{}",
                model.name,
                sizes.join(" or "),
                other.unwrap_or_default()
            ))
        })
    }
}
