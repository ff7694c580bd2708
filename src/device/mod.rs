//! What any display is: what it can do as plain data, and what it is asked and says as typed values.

mod capabilities;
mod conversation;
mod family;
mod geometry;
mod gpio;
mod hints;
mod input;
mod job;
mod model;
mod operation;
mod rom;
mod sensor;
mod transport;
mod wire;

pub use capabilities::{
    Addressing, Autoscroll, BlitCosts, Capabilities, Colors, CursorMoves, Debounce, Keypad, Kind,
    Leds, LevelRange, Light, MAX_LEDS, Matrix, RunCosts, Stretch, Wear,
};
pub use conversation::{Conversation, SharedCell, SharedWire};
pub use family::{
    Attachment, Device, DeviceInfo, Extras, Family, Finder, Generation, NotFound, UsbId,
};
pub use geometry::{Resolution, Rotation};
pub use gpio::{GpioCall, GpioStep, line_number, repeated_line, wiring_words};
pub use hints::{GivenIn, Hints, OptionError, Words};
pub use input::{InputEvent, input_key, input_key_named};
pub use job::{Answer, BootState, Failure, Job, JobResult, Saved, SavedKind};
pub use model::{Alias, Glass, Model, Size};
pub use operation::{Heard, Key, Operation, Pins, Poll, Setting};
pub use rom::{Code, Rom, SLOTS};
pub use sensor::{MAX_SENSORS, SensorId};
pub use transport::Transport;
pub use wire::{
    Action, Burst, Delivery, FramebufferCall, Pacing, SCREEN_INFO_LENGTH, SpiCall, USUAL_BAUD, Wire,
};
