"""Looking back at tows: summaries, the report page and exports, all in one pass and flat memory."""
