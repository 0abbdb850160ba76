//! From rows as they were recorded to windows on an even grid.

mod align;
mod butterworth;
mod channel_map;
mod derive;
mod gaps;
mod gravity;
mod health;
mod interpolate;
mod overlap;
mod pipeline;
mod profile;
mod rates;
mod resample;
mod rotation;
mod rows;
mod screen;
mod select;
mod source;
mod units;
mod windows;

pub(crate) use align::align;
pub(crate) use channel_map::ChannelMap;
pub(crate) use derive::Deriver;
pub(crate) use gravity::with_evident_units;
pub use health::{Fault, FaultKind};
pub(crate) use health::{HealthConfig, Monitor, dead_time};
pub(crate) use overlap::uneven_sensor_warnings;
pub(crate) use pipeline::{Pipeline, SignalConfig};
pub(crate) use profile::SignalProfile;
pub(crate) use rates::main_rate;
pub(crate) use rotation::{TriadTurner, degrees_between, random_rotation, worn_askew};
pub(crate) use rows::{Item, Row, RowSlice};
pub(crate) use screen::AccelerometerScreen;
pub(crate) use select::{Selection, matches};
pub(crate) use units::stated_unit_warnings;
pub(crate) use windows::{Geometry, WindowBuffer, Windows};
