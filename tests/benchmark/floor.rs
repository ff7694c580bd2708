//! A file system with one file, which forgets what is written: the least that FUSE can cost.
//! It spares the kernel every request that lcdfs does.

use std::ffi::OsStr;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, UNIX_EPOCH};

use fuser::{
    Config, FileAttr, FileHandle, FileType, Filesystem, FopenFlags, Generation, INodeNo, InitFlags,
    KernelConfig, LockOwner, OpenFlags, ReplyAttr, ReplyEntry, ReplyOpen, ReplyWrite, Request,
    WriteFlags,
};
use tempfile::TempDir;

use crate::process::Process;

const FOR_GOOD: Duration = Duration::from_secs(3600);

struct Empty;

fn attr(ino: INodeNo) -> FileAttr {
    FileAttr {
        ino,
        size: 0,
        blocks: 0,
        atime: UNIX_EPOCH,
        mtime: UNIX_EPOCH,
        ctime: UNIX_EPOCH,
        crtime: UNIX_EPOCH,
        kind: if ino == INodeNo::ROOT { FileType::Directory } else { FileType::RegularFile },
        perm: 0o700,
        nlink: 1,
        uid: nix::unistd::geteuid().as_raw(),
        gid: nix::unistd::getegid().as_raw(),
        rdev: 0,
        blksize: 4096,
        flags: 0,
    }
}

impl Filesystem for Empty {
    fn init(&mut self, _: &Request, config: &mut KernelConfig) -> io::Result<()> {
        _ = config.add_capabilities(InitFlags::FUSE_ATOMIC_O_TRUNC);
        Ok(())
    }

    fn lookup(&self, _: &Request, _: INodeNo, _: &OsStr, reply: ReplyEntry) {
        reply.entry(&FOR_GOOD, &attr(INodeNo(2)), Generation(0));
    }

    fn getattr(&self, _: &Request, inode: INodeNo, _: Option<FileHandle>, reply: ReplyAttr) {
        reply.attr(&FOR_GOOD, &attr(inode));
    }

    fn open(&self, _: &Request, _: INodeNo, _: OpenFlags, _: bool, reply: ReplyOpen) {
        reply.opened(FileHandle(0), FopenFlags::FOPEN_DIRECT_IO | FopenFlags::FOPEN_NOFLUSH);
    }

    fn write(
        &self,
        _: &Request,
        _: INodeNo,
        _: FileHandle,
        _: u64,
        bytes: &[u8],
        _: WriteFlags,
        _: OpenFlags,
        _: Option<LockOwner>,
        reply: ReplyWrite,
    ) {
        reply.written(bytes.len() as u32);
    }
}

pub fn serve(dir: &Path) {
    let _mount = fuser::spawn_mount(Empty, dir, &Config::default()).unwrap();
    _ = io::copy(&mut io::stdin(), &mut io::sink());
}

/// The file system in a process of its own, as lcdfs is.
pub struct Floor {
    pub process: Process,
    dir: TempDir,
}

impl Floor {
    pub fn start() -> Floor {
        let dir = tempfile::tempdir().unwrap();
        let mut command = Command::new(std::env::current_exe().unwrap());
        // Out of reach of Ctrl-C, it unmounts when its input ends.
        command.arg("--floor").arg(dir.path()).process_group(0);
        let mut floor = Floor { process: Process::spawn(&mut command), dir };
        let file = floor.file();
        floor.process.wait_for("the empty file system mounts", || file.exists().then_some(()));
        floor
    }

    pub fn file(&self) -> PathBuf {
        self.dir.path().join("text")
    }
}

impl Drop for Floor {
    fn drop(&mut self) {
        // This closes its input first.
        _ = self.process.0.wait();
    }
}
