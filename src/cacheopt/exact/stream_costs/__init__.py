"""The exact method for `stream-costs`."""
