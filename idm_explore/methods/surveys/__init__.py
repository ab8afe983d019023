"""From surveys of prevalence to incidence, with its errors."""
