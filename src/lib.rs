//! lcdfs makes a small display a directory.
//!
//! Its interface is the mounted files and the command line. It offers no Rust API.

mod cli;
mod clients;
mod daemon;
mod device;
mod driver;
mod files;
mod fonts;
mod kernel;
mod link;
mod makers;
mod panel;
mod raster;
mod screen;
mod sim;
mod system;
mod text;
mod view;

pub use cli::run;

/// What the tests use. It is a list of names, so that the compiler still finds dead code.
#[doc(hidden)]
pub mod internals {
    pub use crate::kernel::cuse_wire;

    pub mod cli {
        pub use crate::cli::{
            call_framebuffer, call_spi, command, fit, hints_for, parse_config, transport_of,
        };
    }

    pub mod daemon {
        pub use crate::daemon::{Options, Place, Preset, Signals, mount};
    }

    pub mod device {
        pub use crate::device::{Action, Attachment, Burst, Delivery, Pacing, Transport, UsbId};
        pub use crate::device::{Generation, Hints, InputEvent, Key, NotFound, Size};
    }

    pub mod driver {
        pub use crate::driver::{Found, Search};
    }

    pub mod files {
        pub use crate::files::{
            Core, DeviceFile, HandleId, Outcome, Refusal, Rehearsal, Setup, Ticket, User,
        };
    }

    pub mod fonts {
        pub use crate::fonts::of_system;
    }

    pub mod lcdproc {
        pub use crate::clients::lcdproc::{Charset, ClientId, Layer, Server, Setup, TICK, limits};
    }

    pub mod link {
        pub use crate::link::{Address, TelnetWatch};
    }

    pub mod makers {
        pub use crate::makers::{Lookup, ROMS, answers_over_i2c, maker_of, model_named};
    }

    pub mod menu {
        pub use crate::clients::menu::{Line, Tree};
    }

    pub mod run {
        pub use crate::clients::run::Sketch;
    }

    pub mod screen {
        pub use crate::screen::{Glyphs, Picture, charlcd, font, text_of};
    }

    pub mod sim {
        pub use crate::sim::*;
    }

    pub mod stats {
        pub use crate::clients::stats::{
            Degrees, Field, Measure, Script, Template, draw_with, md, zfs,
        };
    }
}
