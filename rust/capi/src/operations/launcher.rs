//! Handing a job to the command `hugegrp`, which a launcher such as `mpirun` starts. Arguments and
//! results travel in temporary files in the job's directory. No shell is involved.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use hugegrp_arith::runtime::{self, Error, Result, disk};
use hugegrp_arith::store::{Format, Partial};
use num_bigint::BigUint;
use rand::Rng as _;

use super::{Call, Table, files};
use crate::options::Options;
use crate::value::{Value, expected};

/// Longer than a job takes to notice an interrupt.
const PAUSE: Duration = Duration::from_millis(25);
/// How many pauses a launcher gets to end its ranks.
const PAUSES_OF_GRACE: usize = 200;

const COMMAND: &str = "the words of a command that ends in the path of `hugegrp`";

pub fn define(table: &mut Table) {
    table.add("launch_orbit", [COMMAND, "group", "point"], "orbit", orbit);
    table.add(
        "launch_centralizer",
        [COMMAND, "group", "order", "element", "method"],
        "subgroup",
        centralizer,
    );
}

fn orbit([command, group, point]: &[Value; 3], Call { options, .. }: Call) -> Result<Value> {
    let mut launch = Launch::new(command, "orbit", group, options)?;
    let [kind, data, more @ ..] = point.list()? else { return Err(expected("a point")) };
    match kind.string()? {
        "points" => launch.flag("--point", (data.number::<u64>()? + 1).to_string()),
        _ if data.list().is_ok() || matches!(data, Value::Words(_)) => {
            let entries =
                data.numbers::<u32>()?.into_iter().map(|entry| format!("{},", u64::from(entry) + 1));
            launch.flag("--point", String::from_iter(entries.chain([",".into()])));
        }
        _ => launch.saved(data).map(|path| launch.flag("--point", path))?,
    }
    launch.flag(
        "--action",
        match kind.string()? {
            "vectors" => "right",
            "subgroups" => "conjugates",
            action => action,
        },
    );
    match (kind.string()?, more) {
        ("cosets", [_]) => {
            let generators = super::call("generators", more, options)?;
            launch.saved(&generators).map(|path| launch.flag("--subgroup", path))?;
        }
        (_, [order]) => launch.flag("--subgroup-order", order.natural()?.to_string()),
        _ => {}
    }
    Ok(launch.run(options)?.0)
}

fn centralizer([command, group, order, x, method]: &[Value; 5], Call { options, .. }: Call) -> Result<Value> {
    let mut launch = Launch::new(command, "centralizer", group, options)?;
    launch.saved(x).map(|path| launch.flag("--element", path))?;
    launch.flag("--method", method.string()?);
    order.order()?.inspect(|order| launch.flag("--size", order.to_string()));
    let (generators, report) = launch.run(options)?;
    let order = report.lines().find_map(|line| line.rsplit_once("order: ")?.1.trim().parse::<BigUint>().ok());
    Ok(Value::List(vec![
        Value::List(generators.list_of(|item| Ok(item.list()?[1].clone()))?),
        order.ok_or_else(|| Error::input("the launcher did not pass on the output of the job"))?.into(),
        options.wanted.is_proven().into(),
    ]))
}

struct Launch {
    words: Vec<OsString>,
    directory: PathBuf,
    files: Partial,
}

impl Launch {
    /// `command` is the launcher with its arguments, and then the path of `hugegrp`.
    fn new(command: &Value, name: &str, group: &Value, options: &mut Options) -> Result<Self> {
        let settings = options.settings.clone();
        let directory =
            settings.directory.as_deref().ok_or_else(|| Error::input("a launcher needs a directory"))?;
        disk::prepare(directory, 0.0)?;
        let files =
            Partial::new(directory).map_err(|error| Error::io(directory, "cannot write there", &error))?;
        let words = command.list_of(|word| word.path().map(OsString::from))?;
        let mut launch = Self { words, directory: directory.into(), files };
        launch.words.extend([name, "--quiet"].map(Into::into));
        launch.flag("--directory", directory);
        launch.flag("--seed", options.rng.random::<u64>().to_string());
        launch.flag("--error-bound", options.wanted.to_string());
        settings.memory.inspect(|bytes| launch.flag("--memory", bytes.to_string()));
        settings.threads.inspect(|count| launch.flag("--threads", count.to_string()));
        let generators = launch.saved(&super::call("generators", std::slice::from_ref(group), options)?)?;
        launch.words.push(generators.into());
        Ok(launch)
    }

    fn flag(&mut self, name: &str, value: impl AsRef<OsStr>) {
        self.words.extend([name.into(), value.as_ref().into()]);
    }

    fn path(&mut self) -> Result<PathBuf> {
        self.files.companion().map_err(|error| Error::io(&self.directory, "cannot write there", &error))
    }

    fn saved(&mut self, value: &Value) -> Result<PathBuf> {
        self.path().and_then(|path| files::save(value, &path, Format::Native, 0).map(|()| path))
    }

    /// The value that the job wrote, and what it printed.
    fn run(mut self, options: &mut Options) -> Result<(Value, String)> {
        let (output, log) = (self.path()?, self.path()?);
        self.flag("--output", &output);
        let program = Path::new(&self.words[0]);
        let start = || {
            let log = File::create(&log)?;
            Command::new(program)
                .args(&self.words[1..])
                .stdin(Stdio::null())
                .stdout(log.try_clone()?)
                .stderr(log)
                .spawn()
        };
        let mut launcher =
            Running(start().map_err(|error| Error::io(program, "cannot start the launcher", &error))?);
        let mut ended = false;
        // One more look after the end, since Ctrl-C may be what ended it.
        while !ended {
            ended = launcher.has_ended();
            thread::sleep(PAUSE);
            runtime::progress("waiting for the launcher", 0, None);
        }
        let report = String::from_utf8_lossy(&fs::read(&log).unwrap_or_default()).into_owned();
        if !output.exists() {
            let own = report
                .lines()
                .find_map(|line| line.split_once("hugegrp: ").map(|(_, cause)| cause.to_owned()));
            let others = || {
                report
                    .lines()
                    .filter(|line| line.contains(char::is_alphabetic))
                    .take(6)
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            let cause = Some(own.unwrap_or_else(others)).filter(|cause| !cause.is_empty());
            return Err(Error::file(
                program,
                format!("the job failed: {}", cause.as_deref().unwrap_or("it ended without a word")),
            ));
        }
        // The job may have taken days, so its result outlives a failure to load it.
        let kept = self
            .directory
            .join(format!("hugegrp-{:08x}.result", options.rng.random::<u32>() ^ std::process::id()));
        fs::rename(&output, &kept).map_err(|error| Error::io(&kept, "cannot write it", &error))?;
        let value = files::load(&kept, Some(&mut options.rng))?.list()?[1].clone();
        fs::remove_file(&kept).ok();
        Ok((value, report))
    }
}

/// A launcher, which does not outlive its job.
struct Running(Child);

impl Running {
    /// GAP collects the status of every child, so there may be none left to ask for.
    fn has_ended(&mut self) -> bool {
        !matches!(self.0.try_wait(), Ok(None))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if self.has_ended() {
            return;
        }
        rustix::process::kill_process(
            rustix::process::Pid::from_child(&self.0),
            rustix::process::Signal::TERM,
        )
        .ok();
        let waits_in_vain = (0..PAUSES_OF_GRACE).all(|_| {
            thread::sleep(PAUSE);
            !self.has_ended()
        });
        if waits_in_vain {
            self.0.kill().and_then(|()| self.0.wait()).ok();
        }
    }
}
