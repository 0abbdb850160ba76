//! A plugin as an extractor.

use std::ffi::{CString, c_char};
use std::sync::Arc;

use actrec_plugin_sdk::abi;

use super::call::{Exchange, Instance};
use super::library::Plugin;
use crate::features::{Blueprint, Extractor, Input};
use crate::signal::Windows;
use crate::support::error::Result;
use crate::support::scratch::Scratch;

pub(super) struct PluginBlueprint {
    pub(super) plugin: Arc<Plugin>,
    pub(super) functions: abi::Extractor,
    pub(super) parameters: Vec<f64>,
}

impl Blueprint for PluginBlueprint {
    fn prepare(&self, input: Input<'_>) -> Result<(Box<dyn Extractor>, Vec<String>)> {
        let c_string = |text: &str| CString::new(text.replace('\0', " ")).unwrap_or_default();
        let names: Vec<CString> =
            input.channels.iter().map(|channel| c_string(&channel.name)).collect();
        let units: Vec<CString> = input
            .channels
            .iter()
            .map(|channel| c_string(channel.unit.as_deref().unwrap_or("")))
            .collect();
        let [name_pointers, unit_pointers] = [&names, &units]
            .map(|texts| texts.iter().map(|text| text.as_ptr()).collect::<Vec<*const c_char>>());
        let signal = abi::Signal {
            struct_size: size_of::<abi::Signal>(),
            parameters: self.parameters.as_ptr(),
            channel_count: names.len(),
            channel_names: name_pointers.as_ptr(),
            channel_units: unit_pointers.as_ptr(),
            rate: input.rate,
            length: input.length,
        };
        let Self { plugin, functions, .. } = self;
        let mut exchange = Exchange::default();
        let mut pointer = std::ptr::null_mut();
        plugin.call("create", &mut exchange, |host| {
            // SAFETY: the arguments are those that the ABI describes.
            Some(unsafe { functions.create?(host, &signal, &mut pointer) })
        })?;
        // Made before the names are checked, so that a refused extractor is destroyed too.
        let instance = Instance { plugin: Arc::clone(plugin), pointer, destroy: functions.destroy };
        if exchange.outputs.is_empty() || exchange.outputs.iter().any(String::is_empty) {
            return Err(
                plugin.error("named no output in create, or one whose name is empty or not UTF-8")
            );
        }
        let extractor =
            PluginExtractor { instance, functions: *functions, width: exchange.outputs.len() };
        Ok((Box::new(extractor), exchange.outputs))
    }
}

struct PluginExtractor {
    instance: Instance,
    functions: abi::Extractor,
    width: usize,
}

#[derive(Default)]
struct CallBuffers {
    channels: Vec<*const f64>,
    features: Vec<f64>,
}

// SAFETY: the pointers are written anew before each call, and not used between calls.
unsafe impl Send for CallBuffers {}

impl Extractor for PluginExtractor {
    fn extract(&self, windows: Windows<'_>, out: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        let CallBuffers { channels, features } = scratch.get();
        let count = out.len() / self.width;
        if count == 0 {
            return Ok(());
        }
        // One long window over the batch checks that all the samples which the plugin reads exist.
        let covered = Windows { length: (count - 1) * windows.hop + windows.length, ..windows };
        channels.clear();
        channels
            .extend((0..windows.channels.len()).map(|channel| covered.get(0, channel).as_ptr()));
        let batch = abi::Windows {
            struct_size: size_of::<abi::Windows>(),
            count,
            length: windows.length,
            hop: windows.hop,
            channel_count: channels.len(),
            channels: channels.as_ptr(),
            output_count: self.width,
        };
        self.instance.plugin.fill("extract", out, self.width, features, |host, features| {
            // SAFETY: the arguments are those that the ABI describes.
            Some(unsafe { self.functions.extract?(host, self.instance.pointer, &batch, features) })
        })
    }
}
