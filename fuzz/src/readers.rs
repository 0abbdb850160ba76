//! Gives any bytes to a reader, and uses what it makes of them. The fuzzer and the tests share this.

use actrec_core::io::{ReadOptions, read_events, read_recording};
use actrec_core::posture::{CalibrationConfig, FallConfig};
use actrec_core::{
    Chain, Channel, Inspection, Job, Model, PredictOptions, Recording, Registry, Time, evaluate,
    spot,
};

/// Whether the reader `table`, `wav`, `config` or `model` accepts the bytes.
pub fn read(reader: &str, bytes: &[u8]) -> bool {
    let registry = Registry::default();
    let mut job = Job::new().threads(1);
    if reader == "model" {
        return use_model(&resealed(bytes), &registry, &mut job).is_some();
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let path = file.path();
    let options = ReadOptions::default();
    let text = String::from_utf8_lossy(bytes);
    // `|` and not `||`, so that every reader runs.
    match reader {
        "wav" => read_recording(path, &options, &mut job).is_ok(),
        "table" => {
            read_events(path, &options, &mut job).is_ok()
                | Inspection::of_file(path, &options, &registry, &mut job).is_ok()
        }
        _ => {
            Chain::resolve(path).and_then(|chain| chain.to_toml(&registry)).is_ok()
                | spot::Config::resolve(path).is_ok()
                | FallConfig::resolve(path).is_ok()
                | CalibrationConfig::parse(&text).is_ok()
                | evaluate::Plan::parse(&text).is_ok()
        }
    }
}

/// A model's bytes with the right length and checksum, so that damage reaches the later checks.
pub fn resealed(bytes: &[u8]) -> Vec<u8> {
    let mut sealed = bytes.to_vec();
    if let Some(body) = bytes.get(40..) {
        sealed[28..36].copy_from_slice(&(body.len() as u64).to_le_bytes());
        sealed[36..40]
            .copy_from_slice(&crc32fast::hash(&[&bytes[16..28], body].concat()).to_le_bytes());
    }
    sealed
}

/// Runs a model or a spotter on a made-up recording. `None` if the bytes are refused.
fn use_model(bytes: &[u8], registry: &Registry, job: &mut Job<'_>) -> Option<usize> {
    let wave = |channels: &[Channel], rate: f64| {
        let samples = (0..200 * channels.len()).map(|at| (at as f64).sin()).collect();
        Recording::at_rate(channels.to_vec(), Time::ZERO, rate, samples).ok()
    };
    let events = if let Ok(model) = Model::from_bytes(bytes, registry) {
        model.predict(&wave(model.channels(), model.rate())?, &PredictOptions::default(), job)
    } else {
        let spotter = spot::Spotter::from_bytes(bytes, registry).ok()?;
        spotter.spot(&wave(spotter.channels(), spotter.rate())?, &spot::Adaptation::None, job)
    };
    Some(events.map_or(0, |events| events.iter().len()))
}
