//! Who is calling. Each user has a share of every limit, so none can use up what another needs.

/// The members of the group have this many shares between them, which bounds the memory.
const MEMBERS_SHARES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum User {
    /// The user who mounted.
    Owner,
    Root,
    Member(u32),
    /// lcdfs itself, acting for a timer or a refresh.
    Daemon,
}

impl User {
    pub fn new(uid: u32, owner: u32) -> User {
        match uid {
            _ if uid == owner => User::Owner,
            0 => User::Root,
            _ => User::Member(uid),
        }
    }

    pub fn is_member(self) -> bool {
        matches!(self, User::Member(_))
    }

    /// Whether this user may read and change what is private to `other`.
    pub fn may_act_for(self, other: User) -> bool {
        !self.is_member() || self == other
    }

    /// Whether this user may have one more of something. `holders` has the user of each so far.
    pub fn has_room(self, share: usize, holders: impl Iterator<Item = User>) -> bool {
        if holders.size_hint().1.is_some_and(|all| all < share) {
            return true;
        }
        let (own, members) = holders.fold((0, 0), |(own, members), holder| {
            (own + usize::from(holder == self), members + usize::from(holder.is_member()))
        });
        own < share && (!self.is_member() || members < share * MEMBERS_SHARES)
    }

    /// The same for an amount. `held` has the amounts so far, each with its user.
    pub fn has_room_for(
        self,
        more: usize,
        share: usize,
        held: impl Iterator<Item = (User, usize)>,
    ) -> bool {
        let mut own = more;
        let mut members = more;
        for (holder, amount) in held {
            own += if holder == self { amount } else { 0 };
            members += if holder.is_member() { amount } else { 0 };
        }
        own <= share && (!self.is_member() || members <= share * MEMBERS_SHARES)
    }
}

/// Tells apart those who hold something for a while: a frame, a place in the keys, the raw wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClientId(pub u64);

/// Who asks for a place in the queue of operations.
#[derive(Clone, Copy)]
pub struct Requester {
    pub user: User,
    /// One who cannot wait for room may use a reserve.
    pub can_wait: bool,
}

impl From<User> for Requester {
    fn from(user: User) -> Requester {
        Requester { user, can_wait: true }
    }
}
