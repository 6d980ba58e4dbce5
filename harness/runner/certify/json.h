/* SPDX-License-Identifier: GPL-2.0-only */
/* What a certification adds to results.jsonl. */
#ifndef HARNESS_RUNNER_CERTIFY_JSON_H
#define HARNESS_RUNNER_CERTIFY_JSON_H

#include <stdio.h>

#include "harness/runner/certify/certification.h"

/* Each of these two is a member, with a comma before it. */
void put_certification(FILE *file, const struct certification *certification);
void put_measurement(FILE *file, const struct measurement *measurement);
/* A whole line. */
void put_certificate(FILE *file, const struct certificate *certificate);

#endif
