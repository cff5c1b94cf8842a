"""What all screens stand on: the application, the base screen, dialogs and forms."""
