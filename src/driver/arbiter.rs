//! Who gets the wire next: a job, a setting, a queued operation, or text. A flood of one kind
//! starves no other.

/// Settings and queued operations go ahead of text, but after this many bytes of them text gets a
/// quarter of the wire.
const URGENT_BURST: usize = 24;
/// A job lets this many of them go first.
const URGENT_BEFORE_JOB: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    Job,
    Setting,
    Queued,
    Text,
}

/// Which kinds have something to send.
#[derive(Clone, Copy)]
pub struct Ready {
    pub job: bool,
    pub setting: bool,
    pub queued: bool,
    pub text: bool,
}

#[derive(Debug, Default)]
pub struct Arbiter {
    /// Urgent bytes sent ahead of waiting text, less three for each byte of text.
    urgent_debt: usize,
    /// Settings and queued operations alternate.
    queued_went_last: bool,
    /// Urgent operations sent while a job waited.
    job_overtaken: usize,
    /// Bytes of text that go before the next job.
    text_before_job: usize,
}

impl Arbiter {
    pub fn next(&mut self, ready: Ready) -> Option<Lane> {
        if !ready.text {
            self.urgent_debt = 0;
            self.text_before_job = 0;
        }
        if !ready.job {
            self.job_overtaken = 0;
        }
        let urgent_may_go = self.urgent_debt < URGENT_BURST;
        let job_may_go = self.text_before_job == 0
            && (self.job_overtaken >= URGENT_BEFORE_JOB || !(ready.setting || ready.queued));
        if ready.job && job_may_go {
            Some(Lane::Job)
        } else if ready.setting && urgent_may_go && (self.queued_went_last || !ready.queued) {
            Some(Lane::Setting)
        } else if ready.queued && urgent_may_go {
            Some(Lane::Queued)
        } else {
            ready.text.then_some(Lane::Text)
        }
    }

    /// For a job, `cost` is the text that may go before the next one.
    pub fn record(&mut self, lane: Lane, cost: usize) {
        match lane {
            Lane::Job => {
                self.job_overtaken = 0;
                self.text_before_job = cost;
            }
            Lane::Setting | Lane::Queued => {
                self.urgent_debt += cost;
                self.job_overtaken += 1;
                self.queued_went_last = lane == Lane::Queued;
            }
            Lane::Text => {
                self.urgent_debt = self.urgent_debt.saturating_sub(cost * 3);
                self.text_before_job = self.text_before_job.saturating_sub(cost);
            }
        }
    }
}
