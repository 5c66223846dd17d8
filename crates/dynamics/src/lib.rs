//! Integrators, force models and three-body dynamics for spacecraft.
