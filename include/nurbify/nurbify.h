// The whole public API.
#pragma once

#include "nurbify/clean.h"
#include "nurbify/compare.h"
#include "nurbify/exact.h"
#include "nurbify/feature_table.h"
#include "nurbify/fit.h"
#include "nurbify/model.h"
#include "nurbify/nurbs.h"
#include "nurbify/parameterize.h"
#include "nurbify/report.h"
#include "nurbify/scan.h"
