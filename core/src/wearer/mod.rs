//! The stages that know about bodies: orientation calibration, gain and offset calibration, and
//! falls. The public path is `posture`.

mod calibration_config;
mod calibrator;
mod direction;
mod falls;
mod sensor;
mod sphere;
mod sphere_solver;
mod watcher;

pub use calibration_config::{CalibrationConfig, Rotation};
pub use calibrator::{Calibrator, Correction};
pub use direction::Direction;
pub(crate) use falls::LOWEST_RATE;
pub use falls::{FallConfig, FallDetector};
pub use sphere::{SphereConfig, SphereFit, SphereFitter};
