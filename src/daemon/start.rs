//! Finds the display, mounts it, and starts the main loop.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use super::buttons::Buttons;
use super::contact::{Contact, contact, responder};
use super::error::Error;
use super::inputs::Inputs;
use super::options::{Options, Place};
use super::pending_offs::PendingOffs;
use super::presets::Preset;
use super::reopen::Reopener;
use super::serve::Daemon;
use super::signals::Signals;
use crate::device::{Capabilities, Kind};
use crate::files::{Core, Setup, User};
use crate::fonts;
use crate::kernel::{Chardev, Mount, MountPoint, Owner, Shared};
use crate::link::{self, usb};
use crate::makers;
use crate::system;
use crate::text::Fonts;

/// Where the display was when its mount ended.
pub enum Ending {
    Present,
    Away,
}

/// Mounts a display, and serves it. `mounted` is called once the files work.
pub fn mount(
    options: &Options,
    place: &Place,
    signals: &Signals,
    mounted: impl FnOnce(&Capabilities, u32),
) -> Result<(), Error> {
    let point = MountPoint::prepare(&place.dir, place.group, place.is_read_only)?;
    let cuse = place.chardev.as_deref().map(Chardev::prepare).transpose()?;
    let attach = |shared: &Arc<Shared>, display: &Capabilities, baud| {
        if let Some((channel, name)) = cuse.zip(place.chardev.as_deref()) {
            let owner = Owner { uid: nix::unistd::geteuid(), group: place.group };
            Chardev::create(channel, name, owner)?.serve(shared, place.is_read_only)?;
        }
        let mount = Mount::new(&point, &options.address.to_string(), shared)?;
        mounted(display, baud);
        Ok(mount)
    };
    serve(options, signals, attach).map(drop)
}

/// Finds a display, lets `attach` give it a mount, and serves it until a signal or `umount`.
pub fn serve(
    options: &Options,
    signals: &Signals,
    attach: impl FnOnce(&Arc<Shared>, &Capabilities, u32) -> Result<Mount, Error>,
) -> Result<Ending, Error> {
    link::check_bus(&options.address)
        .map_err(|why| Error::Failed(format!("{}: {why}", options.address)))?;
    let mut inputs = Inputs::open(&options.keys, options.buttons.clone())?;
    let Contact { found, channel } =
        contact(&options.address, &options.effective_hints()?, signals)?;
    let font = options.hints.words.clone().take::<PathBuf>("font")?;
    let has_pixels = matches!(found.device.capabilities().kind, Kind::Pixels(_));
    let own_font = font.filter(|_| has_pixels).as_deref().map(fonts::open).transpose()?;
    let usb = options.address.port().and_then(usb::port_at);
    let (display, baud) = (found.device.capabilities().clone(), found.wire.baud());
    let setup = Setup {
        device: options.address.to_string(),
        maker: makers::maker_of(display.model),
        usb_serial: usb.as_ref().and_then(|usb| usb.serial.clone()),
        refresh: options.refresh,
        wall_clock: system::now,
    };
    let mut core = Core::new(found, setup, Instant::now());
    core.use_fonts(Fonts { own: own_font, ..fonts::of_system() });
    let pending_offs = PendingOffs::open(display.model.name, &options.address, usb.as_ref());
    core.panel.outputs_mut().inherit_offs(pending_offs.outputs());
    options.keys.iter().for_each(|source| core.panel.inputs.add(source.to_string(), false));
    core.panel.inputs.buttons = options.named_buttons();
    if options.buttons.is_some() {
        core.panel.inputs.add(Buttons::NAME.to_owned(), true);
    }
    inputs.discard_keys();
    inputs.take_events().into_iter().for_each(|(index, event)| core.panel.hear_input(index, event));
    for note in Preset::apply_all(&options.presets, &mut core)? {
        log::info!("{note}");
    }
    if let Some(text) = &options.hello {
        core.panel.screens.greet(text, Instant::now());
    }
    core.set_caller(User::Owner);

    let shared = Shared::new(core)?;
    let mount = Arc::new(attach(&shared, &display, baud)?);
    unmount_on_panic(mount.clone());
    let reopener =
        Reopener::new(options.address.clone(), usb, responder(&options.hints), shared.clone());
    Daemon::new(shared.clone(), channel, reopener, inputs, pending_offs)
        .serve(&mount, signals, options);
    let is_present = shared.call(|state| state.core.is_connected());
    Ok(if is_present { Ending::Present } else { Ending::Away })
}

/// A panic in any thread ends the process, so that no caller is left waiting for a reply.
fn unmount_on_panic(mount: Arc<Mount>) {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        mount.detach();
        std::process::exit(1);
    }));
}
