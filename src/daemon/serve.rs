//! The main loop. This thread alone has the link, and sleeps whenever nothing is due.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::channel::{self, Channel};
use super::inputs::Inputs;
use super::options::Options;
use super::pending_offs::PendingOffs;
use super::reopen::Reopener;
use super::resume::ResumeWatch;
use super::signals::{Request, Signals};
use crate::device::Action;
use crate::files::Core;
use crate::kernel::{Mount, Shared};
use crate::link::LinkError;

/// At exit, how long readers get to see their end of file.
const EXIT_FOR_READERS: Duration = Duration::from_millis(200);
/// How long text gets to reach the glass, unless a frame takes longer.
const EXIT_FOR_TEXT: Duration = Duration::from_millis(800);
/// How long an output or a save gets. After a signal, only a job that must finish gets this long.
const EXIT_FOR_COMMANDS: Duration = Duration::from_secs(3);
/// After that, how long the display's modes get to be put back.
const EXIT_FOR_MODES: Duration = Duration::from_millis(150);

pub struct Daemon {
    shared: Arc<Shared>,
    channel: Option<Channel>,
    reopener: Reopener,
    inputs: Inputs,
    pending_offs: PendingOffs,
    resume: Option<ResumeWatch>,
    /// Read from the link, and not yet given to the core.
    received: Vec<u8>,
    away_since: Option<Instant>,
    baud: u32,
}

impl Daemon {
    pub fn new(
        shared: Arc<Shared>,
        channel: Channel,
        reopener: Reopener,
        inputs: Inputs,
        pending_offs: PendingOffs,
    ) -> Daemon {
        Daemon {
            shared,
            channel: Some(channel),
            reopener,
            inputs,
            pending_offs,
            resume: ResumeWatch::new(),
            received: Vec::new(),
            away_since: None,
            baud: 0,
        }
    }

    pub fn serve(mut self, mount: &Mount, signals: &Signals, options: &Options) {
        let mut request = None;
        while request != Some(Request::End) && !mount.has_ended() {
            if request == Some(Request::Suspend) && !self.suspend(signals) {
                request = Some(Request::End);
                break;
            }
            self.reconnect();
            self.inputs.reconnect();
            let deadline = self.turn();
            let give_up = self.away_since.zip(options.linger).map(|(since, linger)| since + linger);
            if give_up.is_some_and(|time| time <= Instant::now()) {
                log::info!("the display has not come back; unmounting");
                break;
            }
            let timers = [deadline, give_up, self.reopener.deadline(), self.inputs.deadline()];
            request = self.sleep(signals, timers.into_iter().flatten().min());
        }
        self.stop(mount, signals, options.goodbye.as_deref(), request == Some(Request::End));
    }

    /// Stops the process, once no output needs it. False if it is told to end meanwhile.
    fn suspend(&mut self, signals: &Signals) -> bool {
        let give_up = Instant::now() + EXIT_FOR_COMMANDS;
        loop {
            self.shared.turn(|core| core.panel.outputs_mut().end_timed());
            let deadline = self.turn();
            let is_late = give_up <= Instant::now();
            // It stops with the lock held, so that no write can start a timer first.
            let has_stopped = self.shared.call(|state| {
                state.core.panel.outputs_mut().end_timed();
                let is_due = is_late || !state.core.must_go_on();
                if is_due {
                    warn_of(&state.core.panel.outputs.unsent_offs(), "once lcdfs goes on");
                    Signals::suspend();
                }
                is_due
            });
            if has_stopped {
                return true;
            }
            if self.sleep(signals, sooner(deadline, give_up)) == Some(Request::End) {
                return false;
            }
        }
    }

    fn stop(
        &mut self,
        mount: &Mount,
        signals: &Signals,
        goodbye: Option<&str>,
        mut is_signalled: bool,
    ) {
        let started = Instant::now();
        self.shared.turn(|core| core.panel.shut_down(goodbye));
        mount.detach();
        loop {
            let deadline = self.turn();
            let end = started + self.shared.call(|state| grace(&state.core, mount, is_signalled));
            if end <= Instant::now() {
                break;
            }
            is_signalled |= self.sleep(signals, sooner(deadline, end)) == Some(Request::End);
        }
        if self.shared.call(|state| state.core.owes_commands()) {
            log::warn!("stopped with a save or an output change unfinished; write it again");
            self.abandon_jobs(signals);
        }
        if let Some(channel) = &mut self.channel {
            channel.finish();
        }
        self.shared.turn(Core::abandon_waits);
        let unsent = self.shared.call(|state| state.core.panel.outputs.unsent_offs());
        warn_of(&unsent, "at the next mount of this display");
        self.pending_offs.update(unsent);
    }

    /// Gives up the jobs that are left, and lets the display's modes be put back.
    fn abandon_jobs(&mut self, signals: &Signals) {
        self.shared.turn(|core| core.panel.abandon_jobs());
        let end = Instant::now() + EXIT_FOR_MODES;
        while Instant::now() < end && !self.shared.call(|state| state.core.is_drained()) {
            let deadline = self.turn();
            self.sleep(signals, sooner(deadline, end));
        }
    }

    fn reconnect(&mut self) {
        match self.reopener.poll(self.baud) {
            Some(Ok((link, address))) => {
                self.channel = Some(Channel::new(link));
                self.shared.turn(|core| core.panel.link_opened(address.to_string()));
            }
            Some(Err(why)) => drop(self.shared.turn(|core| core.panel.link_lost(&why.to_string()))),
            None => {}
        }
    }

    /// Lets the core do what is due, and carries that out. Returns when the next turn is due.
    fn turn(&mut self) -> Option<Instant> {
        let (received, events) = (std::mem::take(&mut self.received), self.inputs.take_events());
        let delivery = self.channel.as_mut().map(Channel::take_delivery).unwrap_or_default();
        let ((actions, is_connected, baud, at_risk), deadline) = self.shared.turn(|core| {
            events.into_iter().for_each(|(index, event)| core.panel.hear_input(index, event));
            let actions = core.panel.advance(delivery, &received);
            (actions, core.is_connected(), core.baud(), core.panel.outputs.at_risk())
        });
        self.pending_offs.update(at_risk);
        self.baud = baud;
        if is_connected {
            self.away_since = None;
            self.reopener.display_is_present();
        } else {
            self.away_since.get_or_insert_with(Instant::now);
        }
        let closes = actions.contains(&Action::Close);
        for action in &actions {
            if let Action::SetAddress(address) = action {
                self.reopener.follow_i2c_address(*address);
            }
        }
        match self.channel.as_mut().map(|channel| channel.carry_out(actions)) {
            Some(_) if closes => self.close(),
            Some(Ok(fetched)) if fetched.is_empty() => return deadline,
            Some(result) => self.receive(result),
            None => return deadline,
        }
        Some(Instant::now())
    }

    fn receive(&mut self, result: Result<Vec<u8>, LinkError>) {
        match result {
            Ok(bytes) => self.received.extend(bytes),
            Err(why) => {
                self.close();
                self.shared.turn(|core| core.panel.link_lost(&why.to_string()));
            }
        }
    }

    /// Closes the link at once. While the old descriptor is open, a USB display that comes back
    /// gets another port number.
    fn close(&mut self) {
        self.channel = None;
        self.reopener.link_closed();
    }

    /// Sleeps until there is work, and reads the link and the input devices. Returns what a signal
    /// asks, if one has come.
    fn sleep(&mut self, signals: &Signals, deadline: Option<Instant>) -> Option<Request> {
        let mut others = vec![signals.descriptor(), self.shared.bell()];
        others.extend(self.resume.as_ref().map(ResumeWatch::descriptor));
        others.extend(self.inputs.descriptors());
        let ready = channel::sleep(self.channel.as_ref(), &others, deadline);
        let [signal, bell, ref rest @ .., link] = ready[..] else { return None };
        let (resumed, inputs) = rest.split_at(self.resume.iter().len());
        if let (Some(watch), [true]) = (&self.resume, resumed) {
            watch.reset();
            self.shared.turn(|core| core.panel.refresh_after_sleep());
        }
        if inputs.contains(&true) {
            self.inputs.read();
        }
        if bell {
            self.shared.silence_bell();
        }
        if let Some(result) = self.channel.as_mut().filter(|_| link).map(Channel::read) {
            self.receive(result);
        }
        signal.then(|| signals.take())?
    }
}

/// How long the exit may take, by what is still to be done.
fn grace(core: &Core, mount: &Mount, is_signalled: bool) -> Duration {
    if core.must_go_on() || (core.owes_commands() && !is_signalled) {
        EXIT_FOR_COMMANDS
    } else if !core.is_drained() {
        EXIT_FOR_TEXT.max(core.panel.capabilities().longest_frame())
    } else if mount.has_ended() {
        Duration::ZERO
    } else {
        EXIT_FOR_READERS
    }
}

fn sooner(deadline: Option<Instant>, limit: Instant) -> Option<Instant> {
    deadline.into_iter().chain([limit]).min()
}

fn warn_of(unsent_offs: &[u8], when: &str) {
    for number in unsent_offs {
        log::warn!(
            "gpo/{number} may still be on: the display could not be told. It goes off {when}"
        );
    }
}
