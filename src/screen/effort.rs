//! How long work takes. It is estimated from sizes, since the core has no clock of its own.

/// What is left of one hold on the lock, in nanoseconds of a small PC. Work goes on until it is spent,
/// so each turn gets at least one thing done.
#[derive(Clone, Copy)]
pub struct Effort(u64);

impl Effort {
    pub const TURN: Effort = Effort(10_000_000);
    /// For work that holds up nobody.
    pub const UNLIMITED: Effort = Effort(u64::MAX);

    pub fn spend(&mut self, nanoseconds: usize) {
        self.0 = self.0.saturating_sub(nanoseconds as u64);
    }

    pub fn is_spent(self) -> bool {
        self.0 == 0
    }
}
