//! What follows each call: the panel's reports are passed on, and the waits that are over end.

use super::core::Core;
use super::groups::screenshot::Maker;
use super::handles::HandleId;
use super::handles::writer;
use super::handles::writing::Writing;
use super::pictures::decoding::{Decoded, Decoding};
use super::pictures::outcome;
use super::refusal::{Refusal, Result};
use super::tree::node::Node;
use super::waits::{Ended, Rest, Ticket, Until, Wait};
use crate::driver::JobEntry;
use crate::panel::{Report, User};

impl Core {
    /// Lets a call's changes take effect, and ends the waits that are over.
    pub fn settle(&mut self) {
        if !self.has_decoders {
            _ = self.decode_all();
        }
        self.panel.take_reports().into_iter().for_each(|report| self.pass_on(report));
        self.resume_writes();
        if let Some(wait) = self.waits.take_turn(self.panel.now()) {
            self.go_on(wait);
        }
        self.panel.settle();
        let ended = self.waits.end_key_readers(&mut self.panel, &mut self.handles);
        self.finish(ended);
        // One wait's end can end an earlier one: a lock that is taken may replace a stronger one.
        loop {
            let ended = self.waits.end(|wait| wait.check(&mut self.panel, &mut self.handles));
            if ended.is_empty() {
                break;
            }
            self.finish(ended);
        }
        while !self.has_decoders
            && let Some(make) = self.take_shot()
        {
            self.end_shot(Some(make()));
        }
        self.caller = User::Owner;
    }

    /// It is to be run without the lock, and its result given to `end_shot`.
    pub fn take_shot(&mut self) -> Option<Maker> {
        self.shots.start(&self.panel, &self.journal, &self.waits)
    }

    /// Takes the screenshot, or None if no thread could be had.
    pub fn end_shot(&mut self, file: Option<Vec<u8>>) {
        let ended = self.shots.end(file, &mut self.waits, &mut self.handles);
        self.finish(ended);
    }

    /// Each is to be run without the lock, and its result given to `end_decoding`.
    pub fn take_decodings(&mut self) -> Vec<Decoding> {
        self.writes.decodings.start()
    }

    /// Decodes in this thread, and gives the last refusal.
    pub(super) fn decode_all(&mut self) -> Result<()> {
        let mut result = Ok(());
        let mut decodings = self.take_decodings();
        while let Some(decoding) = decodings.pop() {
            result = self.end_decoding(decoding.run()).and(result);
            decodings.extend(self.take_decodings());
        }
        result
    }

    /// Shows the picture, and ends the write that waits for it. A refusal has been recorded.
    pub fn end_decoding(&mut self, decoded: Decoded) -> Result<()> {
        let Decoded { number, image, fault } = decoded;
        let Some(entry) = self.writes.decodings.end(number) else { return Ok(()) };
        let (node, user) = (entry.node, entry.user);
        let image = image.filter(|_| !entry.is_overtaken);
        let handle = HandleId(entry.client.0);
        drop(entry);
        let mut writing = Writing::new(&mut self.panel, &mut self.writes, node, user);
        let shown = image.map_or(Ok(()), |image| outcome::show(&mut writing.as_of(number), image));
        let result = shown.and(fault.map_or(Ok(()), |fault| Err(fault.into())));
        let result = self.record(node, user, result);
        if let (Err(refusal), Some((writer, _))) = (&result, self.writer(handle)) {
            writer.note_refusal(refusal);
        }
        let errno = result.as_ref().err().map(|refusal| refusal.errno);
        let answer = errno.map_or(Ok(Vec::new()), |errno| Err(Refusal::quiet(errno)));
        let ended = self.waits.end(|wait| {
            matches!(wait.until, Until::Decoded(it) if it == number).then(|| answer.clone())
        });
        self.finish(ended);
        result
    }

    /// The caller got a signal.
    pub fn interrupt(&mut self, ticket: Ticket) {
        self.finished.extend(self.waits.interrupt(ticket).map(|ending| (ticket, ending)));
    }

    /// Ends every wait that is left, so that no caller outlives the mount.
    pub fn abandon_waits(&mut self) {
        let ended = self.waits.end(|_| Some(Err(Refusal::quiet(libc::ENODEV))));
        self.finish(ended);
    }

    fn finish(&mut self, ended: Ended) {
        for (wait, result) in ended {
            if let Until::Decoded(number) = wait.until {
                self.writes.decodings.give_up(number);
            }
            let result = self.record(wait.node, wait.user, result);
            self.finished.push((wait.ticket, result.map_err(|refusal| refusal.errno)));
        }
    }

    fn pass_on(&mut self, report: Report) {
        match report {
            Report::News(news) => self.log(&news),
            Report::JobEnded(job, result) => self.end_job(job, result.map_err(Refusal::from)),
            Report::Measured(measured, celsius) => {
                let line = celsius.map(|celsius| format!("{celsius:?}\n").into_bytes());
                let line = line.map_err(Refusal::from);
                let ended = self.waits.end(|wait| match wait.until {
                    Until::Measured(read, device) if device == measured => {
                        Some(line.clone().and_then(|line| read.answer(&mut self.handles, line)))
                    }
                    _ => None,
                });
                self.finish(ended);
            }
        }
    }

    fn log(&mut self, news: &str) {
        let line = format!("{}: {news}", self.panel.connection.setup().device);
        self.journal.log(&line, self.panel.now());
    }

    fn end_job(&mut self, job: JobEntry, result: Result<()>) {
        let Some(node) = job.origin.and_then(Node::unpack) else { return };
        // A failure is recorded here and not with each wait, since there may be several or none.
        let result = self.record(node, User::Owner, result);
        let result = result.map(|()| Vec::new()).map_err(|refusal| Refusal::quiet(refusal.errno));
        let ended = self.waits.end(|wait| {
            let Until::Jobs(jobs) = &mut wait.until else { return None };
            // A write lists a job twice if it has the same value twice.
            jobs.extract_if(.., |other| *other == job.id).last()?;
            (jobs.is_empty() || result.is_err()).then(|| result.clone())
        });
        self.finish(ended);
    }

    /// Lets the writes that wait for room take turns, for as long as there is any.
    fn resume_writes(&mut self) {
        let mut start = 0;
        while let Some((index, wait)) = (self.waits)
            .take_write(start, |wait| writer::has_room(&mut self.panel, wait.node, wait.user))
        {
            start = index;
            self.go_on(wait);
        }
    }

    /// Takes the next piece of a write that waits, and ends it or puts it behind the others.
    fn go_on(&mut self, mut wait: Wait) {
        let (Until::Room(rest) | Until::Turn(rest)) = &mut wait.until else { return };
        match self.resume(rest) {
            Ok(()) if rest.taken < rest.bytes.len() => self.waits.enqueue(&self.panel, wait),
            result => self.finish(vec![(wait, result.map(|()| Vec::new()))]),
        }
    }

    fn resume(&mut self, rest: &mut Rest) -> Result<()> {
        let (writer, mut writing) = self.writer(rest.id).ok_or(Refusal::quiet(libc::EBADF))?;
        let count = writer.resume(&mut writing, &rest.bytes[rest.taken..])?;
        rest.taken += count;
        if count > 0 { Ok(()) } else { Err(Refusal::quiet(libc::EAGAIN)) }
    }
}
