//! The hardware and the system that rows ran on, without the machine's name.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::units::{format_size, parse_size};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Machine {
    processor: String,
    cores: usize,
    memory_bytes: u64,
    system: String,
    kernel: String,
}

impl Machine {
    pub fn this() -> Self {
        let read = |path: &str| std::fs::read_to_string(path).unwrap_or_default();
        let value = |text: &str, key: &str| {
            let value = text.lines().find_map(|line| line.strip_prefix(key))?;
            Some(value.trim_matches([' ', '\t', ':', '=', '"']).to_owned())
        };
        let processors = read("/proc/cpuinfo");
        let memory = value(&read("/proc/meminfo"), "MemTotal");
        Self {
            processor: value(&processors, "model name")
                .unwrap_or_else(|| std::env::consts::ARCH.into()),
            cores: processors.lines().filter(|line| line.starts_with("processor")).count(),
            memory_bytes: memory.and_then(|size| parse_size(&size).ok()).unwrap_or(0),
            system: value(&read("/etc/os-release"), "PRETTY_NAME")
                .unwrap_or_else(|| "Linux".into()),
            kernel: read("/proc/sys/kernel/osrelease").trim().to_owned(),
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { processor, cores, system, kernel, .. } = self;
        let memory = format_size(self.memory_bytes);
        write!(
            out,
            "{processor}, {cores} logical cores, {memory} of RAM; {system}, kernel {kernel}"
        )
    }
}
