#!/bin/sh
# Provides a Chromium for the tests in this folder.
set -eu

for name in chromium chromium-browser google-chrome; do
    if command -v "$name" >/dev/null; then
        exit 0
    fi
done

# Only as root on Debian itself: Ubuntu's package of this name is a stub for a snap.
if grep -qsx 'ID=debian' /etc/os-release && [ "$(id -u)" -eq 0 ]; then
    # One list that cannot be fetched need not stop the install.
    apt-get update -qq || true
    if DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core; then
        exit 0
    fi
fi

playwright install chromium
