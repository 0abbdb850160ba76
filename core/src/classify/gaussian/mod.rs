//! Classifiers that describe each class by Gaussians. A raw score is the logarithm of the class's
//! density times its prior, so that a threshold on it rejects what is unlike every class.

mod discriminant;
mod hmm;
mod moments;
mod naive_bayes;

pub(super) use self::discriminant::{lda, qda};
pub(super) use self::hmm::hmm;
pub(super) use self::naive_bayes::naive_bayes;
