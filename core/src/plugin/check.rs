//! The conformance suite on a plugin library, each check in a process of its own.

use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use serde::Serialize;

use super::call::OVERRUN;
use super::conformance::Candidate;
use super::error::plugin_error;
use crate::registry::{PluginInfo, Registry};
use crate::support::config::Component;
use crate::support::error::{Error, Result};
use crate::support::job::Job;
use crate::support::text::printable;

const METADATA: &str = "metadata";
const BUFFER_BOUNDS: &str = "buffer-bounds";
/// Starts the child's own lines, among whatever the plugin prints.
const MARK: &str = "actrec-check\t";

// After the mark, a line gives a reason for failing, names a plugin and a check that is to be run,
// or says that the child came to its end.
const FAILED: &str = "failed\t";
const NEXT: &str = "next\t";
const DONE: &str = "done";

/// The outcome of one named check.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The plugin's id; empty for the library as a whole.
    pub plugin: String,
    /// The check's name.
    pub check: String,
    /// Why it failed; `None` if it passed.
    pub failure: Option<String>,
}

/// The outcomes of [`check`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CheckReport {
    /// Whether every check passed.
    pub passed: bool,
    /// In the order in which they ran.
    pub checks: Vec<Outcome>,
}

impl CheckReport {
    /// The JSON form.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("all keys are text")
    }
}

/// Checks every plugin in the library `file`, which this process never loads. Each check runs in
/// the `actrec` command at `command` for at most `time_limit` seconds, so a crash or a hang is a
/// failure.
pub fn check(
    file: &Path,
    command: &Path,
    time_limit: f64,
    job: &mut Job<'_>,
) -> Result<CheckReport> {
    let time_limit = Duration::try_from_secs_f64(time_limit).ok().filter(|limit| !limit.is_zero());
    let time_limit = time_limit
        .ok_or_else(|| Error::argument("the time limit is not a positive number of seconds"))?;
    std::fs::File::open(file).map_err(|cause| Error::io(file, &cause))?;
    let mut run = |plugin: &str, check: &str, fraction: f64| {
        let mut child = Command::new(command);
        child.args(["plugins", "run-check", "--", plugin, check]).arg(file);
        let tick = || job.tick("checking", fraction);
        supervise(child, time_limit, tick).map_err(|error| error.at(command.display()))
    };
    let outcome = |plugin: &str, check: &str, child: &ChildRun| Outcome {
        plugin: plugin.into(),
        check: check.into(),
        failure: child.failure(time_limit),
    };

    // Only a child loads the library, so the first one says which checks there are.
    let metadata = run("", METADATA, 0.0)?;
    let mut checks = vec![outcome("", METADATA, &metadata)];
    let planned = metadata.lines_after(NEXT);
    for (index, (plugin, check)) in
        planned.iter().filter_map(|line| line.split_once('\t')).enumerate()
    {
        let child = run(plugin, check, index as f64 / planned.len() as f64)?;
        checks.push(outcome(plugin, check, &child));
    }
    Ok(CheckReport { passed: checks.iter().all(|outcome| outcome.failure.is_none()), checks })
}

/// What a child process printed, and how it ended.
struct ChildRun {
    /// Its marked lines, without the mark.
    lines: Vec<String>,
    /// `None` if it was stopped at the time limit.
    status: Option<ExitStatus>,
}

impl ChildRun {
    /// The rest of each line that starts with `key`.
    fn lines_after(&self, key: &str) -> Vec<&str> {
        self.lines.iter().filter_map(|line| line.strip_prefix(key)).collect()
    }

    /// Why its check failed, if it did.
    fn failure(&self, time_limit: Duration) -> Option<String> {
        let Some(status) = self.status else {
            return Some(format!("it did not end within {} s", time_limit.as_secs_f64()));
        };
        // A plugin may also end the process with a status of success.
        if !status.success() || self.lines_after(DONE).is_empty() {
            return Some(format!("it crashed ({status})"));
        }
        let reasons = self.lines_after(FAILED).join("; ");
        (!reasons.is_empty()).then_some(reasons)
    }
}

/// Runs `command` until it ends, the time is up, or `tick` fails.
fn supervise(
    mut command: Command,
    time_limit: Duration,
    mut tick: impl FnMut() -> Result<()>,
) -> Result<ChildRun> {
    let failed =
        |cause: std::io::Error| plugin_error(format!("the command cannot be run: {cause}"));
    // A file and not a pipe, which a talkative plugin would fill.
    let mut output = tempfile::tempfile().map_err(failed)?;
    command.stdin(Stdio::null()).stderr(Stdio::null()).stdout(output.try_clone().map_err(failed)?);
    let mut child = command.spawn().map_err(failed)?;
    let start = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait().map_err(failed)? {
            break Some(status);
        }
        let going_on = tick();
        if going_on.is_err() || start.elapsed() > time_limit {
            child.kill().and_then(|()| child.wait()).map_err(failed)?;
            going_on?;
            break None;
        }
        std::thread::sleep(Duration::from_millis(2));
    };
    let mut printed = Vec::new();
    // The child's own lines come last, so the end of a flood of output is enough.
    let tail = output.stream_position().map_err(failed)?.saturating_sub(1 << 22);
    output
        .seek(std::io::SeekFrom::Start(tail))
        .and_then(|_| output.read_to_end(&mut printed))
        .map_err(failed)?;
    let printed = String::from_utf8_lossy(&printed);
    let lines = printed.lines().filter_map(|line| line.strip_prefix(MARK)).map(String::from);
    Ok(ChildRun { lines: lines.collect(), status })
}

/// The child's side of [`check`]: runs one check in this process, and gives what to print.
#[doc(hidden)]
pub fn run_check(file: &Path, plugin: &str, check: &str) -> String {
    let mut registry = Registry::default();
    registry.add_library(file);
    let mut lines = Vec::new();
    if check == METADATA {
        lines = check_metadata(&registry);
    } else if let Some(reason) = failure_of(&registry, plugin, check) {
        lines.push(failed_line(&reason));
    }
    lines.push(DONE.into());
    // The first line break ends whatever the plugin has left unfinished.
    lines.iter().map(|line| format!("\n{MARK}{line}\n")).collect()
}

fn failed_line(reason: &str) -> String {
    format!("{FAILED}{}", printable(reason))
}

/// The lines that say what is wrong with the library, and then those that name its other checks.
fn check_metadata(registry: &Registry) -> Vec<String> {
    let listing = &registry.plugins;
    let mut failures: Vec<String> =
        listing.skipped.iter().map(|skipped| failed_line(&skipped.reason)).collect();
    if failures.is_empty() && listing.plugins.is_empty() {
        failures.push(failed_line("it holds no plugin"));
    }
    let mut planned = Vec::new();
    for PluginInfo { id, .. } in &listing.plugins {
        match candidate(registry, id) {
            Ok(candidate) => {
                let checks = candidate.checks().into_iter().chain([BUFFER_BOUNDS]);
                planned.extend(checks.map(|check| format!("{NEXT}{id}\t{check}")));
            }
            Err(error) => failures.push(failed_line(&error.to_string())),
        }
    }
    [failures, planned].concat()
}

/// Runs one check, and gives the reason if it fails.
fn failure_of(registry: &Registry, plugin: &str, check: &str) -> Option<String> {
    let run = |check: &str| {
        let outcome = candidate(registry, plugin).and_then(|candidate| candidate.run(check));
        outcome.err().map(|error| error.to_string())
    };
    if check == BUFFER_BOUNDS {
        // Every call is watched for overruns, and this check calls with batches of many sizes.
        return run("batch-independence").filter(|reason| reason.contains(OVERRUN));
    }
    run(check)
}

/// The plugin `id` with its default parameters.
fn candidate(registry: &Registry, id: &str) -> Result<Candidate> {
    let mut component = Component::named(id);
    if registry.extractors.kinds().any(|kind| kind == id) {
        registry.extractors.build(&mut component).map(Candidate::Extractor)
    } else {
        registry.learners.build(&mut component).map(Candidate::Classifier)
    }
}
