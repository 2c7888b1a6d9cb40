//! Readers of task graph, platform and plan files for Slackline.
