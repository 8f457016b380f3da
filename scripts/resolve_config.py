#!/usr/bin/env python3
# /// script
# dependencies = []
# ///
"""Prints the project's merged configuration, as JSON.

Skills call this file by name. The work is done by bmad.cjs beside it.
"""

import os
import shutil
import subprocess
import sys

node = shutil.which("node")
if node is None:
    sys.exit("error: node was not found\n  Install Node.js 20.12 or later, and put it on the PATH.")
runtime = os.path.join(os.path.dirname(os.path.abspath(__file__)), "bmad.cjs")
sys.exit(subprocess.call([node, runtime, "--refresh-views", "config", *sys.argv[1:]]))
