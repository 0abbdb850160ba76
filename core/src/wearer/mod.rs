//! The stages that know about bodies: orientation calibration, gain and offset calibration, and
//! falls. The public path is `posture`.

mod calibrator;
mod direction;
mod falls;
mod sensor;
mod sphere;
mod watcher;

pub use calibrator::{CalibrationConfig, Calibrator, Correction, Rotation};
pub use direction::Direction;
pub(crate) use falls::LOWEST_RATE;
pub use falls::{FallConfig, FallDetector};
pub use sphere::{SphereConfig, SphereFit, SphereFitter};
