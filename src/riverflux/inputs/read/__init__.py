"""From files and data frames to raw tables. Only this package touches input paths."""
