//! Gjoreski's three levels: a classifier for cycling, rules for postures, a classifier for the rest.

mod rules;

use std::sync::Arc;

use glam::DVec3;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use self::rules::Lean;
pub(crate) use self::rules::PostureConfig;
use super::{Branch, Classifier, Examples, Learner, Shape};
use crate::signal::{degrees_between, matches};
use crate::support::encoding::{decode, encode, ensure_stored};
use crate::support::error::{Error, Result};
use crate::support::job::Task;
use crate::support::scratch::Scratch;
use crate::support::text::{listed, quoted};

/// The groups of classes that come before those of the rules.
const FIRST: usize = 0;
const UPRIGHT: usize = 1;

/// The hybrid model around any classifier, for known features and classes.
#[derive(Clone)]
pub(crate) struct Hybrid {
    config: PostureConfig,
    inner: Arc<dyn Learner>,
    /// For each sensor, the features that hold its mean acceleration.
    gravity: Vec<[usize; 3]>,
    /// Each class's group.
    groups: Vec<usize>,
    /// Each rule's group.
    rule_groups: Vec<usize>,
}

/// What is learnt besides the classifiers.
#[derive(Serialize, Deserialize)]
struct References {
    /// For each sensor.
    up: Vec<[f64; 3]>,
    /// For each class and sensor: its mean direction.
    of_classes: Vec<Vec<[f64; 3]>>,
}

impl Hybrid {
    /// `classes` are the classifier's, with Null as the empty one.
    pub(crate) fn new(
        config: &PostureConfig,
        inner: Arc<dyn Learner>,
        features: &[String],
        classes: &[&str],
    ) -> Result<Self> {
        let gravity_of = |sensor: &String| {
            let of_axis = |axis| {
                features
                    .iter()
                    .position(|name| matches(&format!("{sensor}_*acc*_{axis}.mean"), name))
            };
            let found = || Some([of_axis('x')?, of_axis('y')?, of_axis('z')?]);
            found().ok_or_else(|| {
                Error::config(format!(
                    "the rules need the mean acceleration of the sensor {}, as in the feature {}, and \
                     the chain computes none",
                    quoted(sensor),
                    quoted(&format!("{sensor}_acc_x.mean"))
                ))
                .at("postures.sensors")
            })
        };
        let rule_group = |labels: &[String]| {
            config
                .rules
                .iter()
                .position(|rule| rule.labels == labels)
                .map_or(UPRIGHT, |at| UPRIGHT + 1 + at)
        };
        let group = |class: &&str| match config
            .rules
            .iter()
            .find(|rule| rule.labels.iter().any(|pattern| matches(pattern, class)))
        {
            _ if config.first.iter().any(|pattern| matches(pattern, class)) => FIRST,
            Some(rule) => rule_group(&rule.labels),
            None => UPRIGHT,
        };
        let groups: Vec<usize> = classes.iter().map(group).collect();
        if !groups.contains(&UPRIGHT) || groups.iter().all(|&group| group <= UPRIGHT) {
            let problem = format!(
                "some of the classes {} must match a rule's labels, and some be left as upright",
                listed(classes)
            );
            return Err(Error::config(problem).at("postures.rules"));
        }
        let gravity = config.sensors.keys().map(gravity_of).collect::<Result<_>>()?;
        let rule_groups = config.rules.iter().map(|rule| rule_group(&rule.labels)).collect();
        Ok(Self { config: config.clone(), inner, gravity, groups, rule_groups })
    }

    /// For each class its place in a branch: first for the top level, and then within each group.
    fn branches(&self) -> Vec<Vec<Option<u32>>> {
        let has_first = self.groups.contains(&FIRST);
        let top =
            self.groups.iter().map(|&group| Some(u32::from(has_first && group == FIRST))).collect();
        let within = |group: usize| Branch::places(self.groups.iter().map(|&other| other == group));
        std::iter::once(top).chain((0..UPRIGHT + 1 + self.rule_groups.len()).map(within)).collect()
    }

    fn direction(&self, row: &[f64], sensor: usize) -> DVec3 {
        DVec3::from_array(self.gravity[sensor].map(|at| row[at])).normalize_or_zero()
    }

    fn references(&self, examples: Examples<'_>) -> References {
        let mut sums = vec![vec![DVec3::ZERO; self.gravity.len()]; self.groups.len()];
        for (row, &class) in examples.rows.iter().zip(examples.labels) {
            sums[class as usize]
                .iter_mut()
                .enumerate()
                .for_each(|(sensor, sum)| *sum += self.direction(row, sensor));
        }
        let upright = |sensor: usize| {
            sums.iter()
                .zip(&self.groups)
                .filter(|(_, group)| **group == UPRIGHT)
                .map(|(sums, _)| sums[sensor])
                .sum::<DVec3>()
        };
        let up = self.config.sensors.values().enumerate().map(|(sensor, mounting)| {
            mounting.up.map_or(upright(sensor).normalize_or(DVec3::X), |up| up.unit())
        });
        let directions =
            |sums: &Vec<DVec3>| sums.iter().map(|sum| sum.normalize_or_zero().to_array()).collect();
        References {
            up: up.map(|up| up.to_array()).collect(),
            of_classes: sums.iter().map(directions).collect(),
        }
    }

    /// The group whose reference orientation is nearest, by the sum of the sensors' squared angles.
    fn posture(&self, references: &References, row: &[f64]) -> usize {
        let stated = |lean_of: &dyn Fn(&str) -> Lean| -> f64 {
            let sensors = self.config.sensors.iter().zip(&references.up).enumerate();
            sensors
                .map(|(at, ((name, mounting), &up))| {
                    mounting.distance(up.into(), lean_of(name), self.direction(row, at)).powi(2)
                })
                .sum()
        };
        let learnt = |directions: &Vec<[f64; 3]>| -> f64 {
            directions
                .iter()
                .enumerate()
                .map(|(at, &direction)| {
                    degrees_between(direction.into(), self.direction(row, at)).powi(2)
                })
                .sum()
        };
        let mut nearest = (stated(&|_| Lean::default()), UPRIGHT);
        for (rule, &group) in self
            .config
            .rules
            .iter()
            .zip(&self.rule_groups)
            .filter(|(_, group)| self.groups.contains(group))
        {
            let of_group = references
                .of_classes
                .iter()
                .zip(&self.groups)
                .filter(|(_, other)| **other == group);
            let distance = if rule.leans.is_empty() {
                of_group.map(|(directions, _)| learnt(directions)).fold(f64::MAX, f64::min)
            } else {
                stated(&|sensor| rule.leans.get(sensor).copied().unwrap_or_default())
            };
            nearest = if distance < nearest.0 { (distance, group) } else { nearest };
        }
        nearest.1
    }
}

impl Learner for Hybrid {
    fn fit(&self, examples: Examples<'_>, task: Task<'_>) -> Result<Box<dyn Classifier>> {
        let branches = task.map(&self.branches(), |places, task| {
            Branch::fit(&*self.inner, places.clone(), examples, task)
        })?;
        Ok(Box::new(Fitted {
            references: self.references(examples),
            hybrid: self.clone(),
            shape: examples.shape,
            branches,
        }))
    }

    fn load(&self, state: &[u8], shape: Shape) -> Result<Box<dyn Classifier>> {
        let (references, states): (References, Vec<ByteBuf>) = decode(state)?;
        let (places, sensors) = (self.branches(), self.gravity.len());
        let fits = states.len() == places.len()
            && references.up.len() == sensors
            && references.up.iter().all(|&up| DVec3::from(up).is_normalized())
            && references.of_classes.len() == shape.classes
            && references.of_classes.iter().all(|directions| directions.len() == sensors);
        ensure_stored(fits, "the postures and the sensors")?;
        let branches = places
            .into_iter()
            .zip(states)
            .map(|(places, state)| Branch::load(&*self.inner, places, &state, shape))
            .collect::<Result<_>>()?;
        Ok(Box::new(Fitted { hybrid: self.clone(), references, shape, branches }))
    }
}

struct Fitted {
    hybrid: Hybrid,
    references: References,
    shape: Shape,
    /// The top level, and then each group.
    branches: Vec<Branch>,
}

impl Classifier for Fitted {
    fn score(&self, rows: &[f64], scores: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        let scratches = scratch.get::<Vec<Scratch>>();
        Branch::warm(&self.branches, rows, scratches)?;
        for (row, scores) in
            rows.chunks_exact(self.shape.features).zip(scores.chunks_exact_mut(self.shape.classes))
        {
            let is_first = self.branches[0]
                .probabilities(row, &mut scratches[0])?
                .get(1)
                .is_some_and(|&first| first > 0.5);
            let group = if is_first { FIRST } else { self.hybrid.posture(&self.references, row) };
            let branch = &self.branches[1 + group];
            branch.spread(branch.probabilities(row, &mut scratches[1 + group])?, scores);
        }
        Ok(())
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(&(
            &self.references,
            self.branches.iter().map(Branch::save).collect::<Result<Vec<_>>>()?,
        ))
    }
}
