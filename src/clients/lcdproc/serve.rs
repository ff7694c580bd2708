//! The loop: it sleeps until a socket, the display or the server's next step needs it.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Instant;

use nix::poll::{PollFd, PollFlags};
use nix::sys::socket::{setsockopt, sockopt};

use super::charset::Charset;
use super::client::ClientId;
use super::limits;
use super::outputs::set_outputs;
use super::presenter::Presenter;
use super::server::{Server, Setup};
use crate::clients::error::{Error, Result};
use crate::clients::mount::Mount;
use crate::clients::polling::{has_events, is_temporary, sleep};

/// What one client may say before the next is heard.
const READ_SIZE: usize = 4096;

struct Socket {
    id: ClientId,
    stream: TcpStream,
}

impl Socket {
    fn poll_fd(&self, server: &Server) -> PollFd<'_> {
        let mut events = PollFlags::POLLIN;
        events.set(PollFlags::POLLOUT, !server.replies(self.id).is_empty());
        PollFd::new(self.stream.as_fd(), events)
    }

    /// False once the client has gone.
    fn receive(&mut self, server: &mut Server) -> bool {
        let mut bytes = [0; READ_SIZE];
        match self.stream.read(&mut bytes) {
            Ok(0) => false,
            Ok(count) => {
                server.receive(self.id, &bytes[..count]);
                !server.is_over(self.id)
            }
            Err(error) => is_temporary(&error),
        }
    }

    /// A broken connection is left for `receive` to find, after the commands that came before.
    fn answer(&mut self, server: &mut Server) {
        let replies = server.replies(self.id);
        if !replies.is_empty() {
            match self.stream.write(replies) {
                Ok(count) => server.sent(self.id, count),
                Err(error) if is_temporary(&error) => {}
                Err(_) => server.sent(self.id, usize::MAX),
            }
        }
    }
}

fn accept(listener: &TcpListener, server: &mut Server) -> Result<Option<Socket>> {
    let mut stream = match listener.accept() {
        Ok((stream, _)) => stream,
        // The listener would stay ready, and the loop would spin.
        Err(error) if matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE)) => {
            return Err(Error::OutOfSockets(error));
        }
        Err(_) => return Ok(None),
    };
    if stream.set_nonblocking(true).is_err() {
        return Ok(None);
    }
    _ = stream.set_nodelay(true);
    // Keep-alives notice within about two minutes that a machine has lost its power.
    _ = setsockopt(&stream, sockopt::KeepAlive, &true);
    _ = setsockopt(&stream, sockopt::TcpKeepIdle, &60);
    _ = setsockopt(&stream, sockopt::TcpKeepInterval, &7);
    let id = server.connect();
    if id.is_none() {
        let refusal = format!("huh? there are {} clients already; stop one\n", limits::CLIENTS);
        _ = stream.write(refusal.as_bytes());
    }
    Ok(id.map(|id| Socket { id, stream }))
}

/// Serves until `stop` is readable.
pub fn serve(
    mount: &Mount,
    listener: &TcpListener,
    charset: Charset,
    allow_outputs: bool,
    stop: BorrowedFd,
) -> Result<()> {
    let address = listener.set_nonblocking(true).and_then(|()| listener.local_addr());
    let address = address.map_err(|error| Error::Io("the socket cannot be used".into(), error))?;
    let mut setup = Setup {
        columns: mount.columns,
        rows: mount.rows,
        model: format!("{} {}", mount.maker, mount.model),
        navigation: mount.navigation.clone(),
        charset: charset.on_display(&mount.read_status("rom")?),
        font: mount.font,
        set_outputs: None,
    };
    if allow_outputs {
        let mount = mount.clone();
        setup.set_outputs = Some(Box::new(move |bits| set_outputs(&mount, bits)));
    }
    let mut server = Server::new(setup, Instant::now());
    let mut presenter = Presenter::new(mount)?;
    let mut connections: Vec<Socket> = Vec::new();
    log::info!("serving LCDproc's clients on {address}");
    loop {
        // The display is updated before replies go out, so that a `success` means that the files have it.
        let deadline = presenter.show(&mut server)?.deadline;
        connections.iter_mut().for_each(|connection| connection.answer(&mut server));

        let mut fds = vec![
            PollFd::new(stop, PollFlags::POLLIN),
            PollFd::new(listener.as_fd(), PollFlags::POLLIN),
        ];
        fds.extend(connections.iter().map(|connection| connection.poll_fd(&server)));
        fds.extend(presenter.poll_fds());
        sleep(&mut fds, deadline)?;
        let ready: Vec<bool> = fds.iter().map(has_events).collect();
        let [false, has_caller, ref ready @ ..] = ready[..] else { return Ok(()) };
        let (sockets, files) = ready.split_at(connections.len());

        server.advance(Instant::now());
        if files.contains(&true) {
            presenter.report(&mut server)?;
        }
        let mut sockets = sockets.iter();
        connections.retain_mut(|connection| {
            let stays = sockets.next() != Some(&true) || connection.receive(&mut server);
            if !stays {
                connection.answer(&mut server);
                server.disconnect(connection.id);
            }
            stays
        });
        if has_caller {
            connections.extend(accept(listener, &mut server)?);
        }
    }
}
