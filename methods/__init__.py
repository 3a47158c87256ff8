"""Methods for particular rings. Most register behind a generic algorithm of `modules`, on import."""
