"""Getting the add-in onto a PC and off it again. Each function raises `UserError` to refuse."""

from fleetready_addin._delivery.bundle import build_addin, build_bundle
from fleetready_addin._delivery.diagnosis import Diagnosis, Finding, doctor
from fleetready_addin._delivery.installation import install, uninstall

__all__ = ["Diagnosis", "Finding", "build_addin", "build_bundle", "doctor", "install", "uninstall"]
