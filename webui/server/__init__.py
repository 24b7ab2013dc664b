"""What `hanauta serve` puts around the app: addresses, a certificate, and an HTTP server."""
