#pragma once

#define FDETD_VERSION "0.1.0"
