//! Schedules a task graph to meet its deadline on the least energy, as a command or a gRPC service.
