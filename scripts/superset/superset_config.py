# Settings for the local Superset of `npm run superset` and the tests.
import os

from superset.config import TALISMAN_CONFIG

SECRET_KEY = os.environ["SUPERSET_SECRET_KEY"]

# Superset's pages load a tracking pixel. Without its host in this list, the browser does not ask for it.
TALISMAN_CONFIG["content_security_policy"]["img-src"] = ["'self'", "blob:", "data:"]
