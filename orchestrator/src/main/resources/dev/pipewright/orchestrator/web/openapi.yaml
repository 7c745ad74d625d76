openapi: 3.1.0
info:
  title: Pipewright
  version: 0.1.0
  description: >-
    Report pipeline failures, read the incidents that they lead to, and decide on the fixes. Each operation names the
    least role that may call it: a sender can do all that a viewer can, and an approver all that a sender can.
    Fields may be added to any answer.
servers:
  - url: ..
paths:
  /api/events:
    post:
      operationId: sendEvents
      summary: Accept events, all or none
      security: [{bearer: [sender]}, {basic: [sender]}]
      requestBody: {$ref: '#/components/requestBodies/Events'}
      responses:
        '202': {$ref: '#/components/responses/Accepted'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '429': {$ref: '#/components/responses/Overloaded'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /api/v1/lineage:
    post:
      operationId: sendLineage
      summary: Accept an OpenLineage event
      security: [{bearer: [sender]}, {basic: [sender]}]
      requestBody:
        required: true
        content: {application/json: {schema: {type: object}}}
      responses:
        '200': {$ref: '#/components/responses/Accepted'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '429': {$ref: '#/components/responses/Overloaded'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /api/v1/lineage/batch:
    post:
      operationId: sendLineageBatch
      summary: Accept a list of OpenLineage events
      security: [{bearer: [sender]}, {basic: [sender]}]
      requestBody:
        required: true
        content: {application/json: {schema: {type: array, items: {type: object}}}}
      responses:
        '200': {$ref: '#/components/responses/Accepted'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '429': {$ref: '#/components/responses/Overloaded'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /api/webhooks/dbt-cloud:
    post:
      operationId: receiveFromDbtCloud
      summary: Accept a dbt Cloud webhook
      security: [{dbtCloud: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {type: object}}}
      responses:
        '200': {$ref: '#/components/responses/Accepted'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '429': {$ref: '#/components/responses/Overloaded'}
  /api/webhooks/github:
    post:
      operationId: receiveFromGitHub
      summary: Accept a GitHub webhook
      security: [{gitHub: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {type: object}}}
      responses:
        '202': {$ref: '#/components/responses/Delivered'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '413': {$ref: '#/components/responses/TooLarge'}
  /api/webhooks/gitlab:
    post:
      operationId: receiveFromGitLab
      summary: Accept a GitLab webhook
      security: [{gitLab: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {type: object}}}
      responses:
        '202': {$ref: '#/components/responses/Delivered'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '413': {$ref: '#/components/responses/TooLarge'}
  /api/webhooks/slack:
    post:
      operationId: receiveFromSlack
      summary: Accept a Slack interaction
      security: [{slack: []}]
      requestBody:
        required: true
        content: {application/x-www-form-urlencoded: {schema: {type: object, required: [payload], properties: {payload: {type: string}}}}}
      responses:
        '200': {description: "Empty, or a dialog's errors"}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '413': {$ref: '#/components/responses/TooLarge'}
  /api/incidents:
    get:
      operationId: listIncidents
      summary: List incidents, newest first
      security: [{bearer: [viewer]}, {basic: [viewer]}]
      parameters:
        - {$ref: '#/components/parameters/before'}
        - {$ref: '#/components/parameters/limit'}
        - {name: status, in: query, schema: {$ref: '#/components/schemas/Status'}}
        - {$ref: '#/components/parameters/project'}
        - {name: owner, in: query, schema: {type: string}}
        - {name: category, in: query, schema: {$ref: '#/components/schemas/Category'}}
        - {name: q, in: query, description: 'Words that must all occur in the id, root, summary or affected nodes', schema: {type: string}}
        - {name: kind, in: query, description: Lessons take no filter, schema: {type: string, enum: [incident, lesson], default: incident}}
      responses:
        '200':
          description: One page
          content: {application/json: {schema: {$ref: '#/components/schemas/IncidentPage'}}}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
  /api/incidents/{id}:
    get:
      operationId: readIncident
      summary: Read an incident, a lesson, a migration's request or a script's case
      security: [{bearer: [viewer]}, {basic: [viewer]}]
      parameters:
        - {$ref: '#/components/parameters/id'}
      responses:
        '200': {$ref: '#/components/responses/Incident'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '404': {$ref: '#/components/responses/NotFound'}
  /api/incidents/{id}/approve:
    post:
      operationId: approve
      summary: Merge the request at the commit that was read
      security: [{bearer: [approver]}, {basic: [approver]}]
      parameters:
        - {$ref: '#/components/parameters/id'}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/Approval'}}}
      responses:
        '200': {$ref: '#/components/responses/Incident'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/Refused'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /api/incidents/{id}/decline:
    post:
      operationId: decline
      summary: Decline the request
      security: [{bearer: [approver]}, {basic: [approver]}]
      parameters:
        - {$ref: '#/components/parameters/id'}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/Declining'}}}
      responses:
        '200': {$ref: '#/components/responses/Incident'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/Refused'}
  /api/incidents/{id}/close:
    post:
      operationId: close
      summary: Close an incident that a person has dealt with
      security: [{bearer: [approver]}, {basic: [approver]}]
      parameters:
        - {$ref: '#/components/parameters/id'}
      requestBody:
        required: false
        content: {application/json: {schema: {$ref: '#/components/schemas/Decision'}}}
      responses:
        '200': {$ref: '#/components/responses/Incident'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/Refused'}
  /api/incidents/{id}/reject:
    post:
      operationId: reject
      summary: Close an incident whose findings are no fault
      security: [{bearer: [approver]}, {basic: [approver]}]
      parameters:
        - {$ref: '#/components/parameters/id'}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/Declining'}}}
      responses:
        '200': {$ref: '#/components/responses/Incident'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/Refused'}
  /api/incidents/{id}/retry:
    post:
      operationId: retry
      summary: Ask for another attempt
      security: [{bearer: [approver]}, {basic: [approver]}]
      parameters:
        - {$ref: '#/components/parameters/id'}
      requestBody:
        required: false
        content: {application/json: {schema: {$ref: '#/components/schemas/Retry'}}}
      responses:
        '200': {$ref: '#/components/responses/Incident'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/Refused'}
  /api/incidents/{id}/command:
    post:
      operationId: command
      summary: Call one of the team's commands
      security: [{bearer: [approver]}, {basic: [approver]}]
      parameters:
        - {$ref: '#/components/parameters/id'}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/Command'}}}
      responses:
        '200': {$ref: '#/components/responses/Incident'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/Refused'}
  /api/migrations:
    get:
      operationId: listMigrations
      summary: List the migrations, at most one for each repository
      security: [{bearer: [viewer]}, {basic: [viewer]}]
      responses:
        '200':
          description: Newest first
          content: {application/json: {schema: {type: object, required: [migrations], properties: {migrations: {type: array, items: {$ref: '#/components/schemas/Migration'}}}}}}
        '401': {$ref: '#/components/responses/Unauthenticated'}
    post:
      operationId: askForPlan
      summary: Have a migration's plan offered as a merge request, unless it is under way already
      security: [{bearer: [sender]}, {basic: [sender]}]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                project: {type: string, description: Needed when several repositories are watched}
                by: {type: string, description: Whom to record. Required with the shared approver token.}
      responses:
        '202': {$ref: '#/components/responses/Migration'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
  /api/migrations/{id}:
    get:
      operationId: readMigration
      summary: Read where each script of a migration stands
      security: [{bearer: [viewer]}, {basic: [viewer]}]
      parameters:
        - {$ref: '#/components/parameters/id'}
      responses:
        '200': {$ref: '#/components/responses/Migration'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '404': {$ref: '#/components/responses/NotFound'}
  /api/pause:
    get:
      operationId: getPause
      summary: Whether the agents are paused
      security: [{bearer: [viewer]}, {basic: [viewer]}]
      responses:
        '200': {$ref: '#/components/responses/Pause'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '503': {$ref: '#/components/responses/Unavailable'}
    post:
      operationId: pause
      summary: Keep agents on every node from starting work; events are still accepted
      security: [{bearer: [approver]}, {basic: [approver]}]
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/PauseWish'}}}
      responses:
        '200': {$ref: '#/components/responses/Pause'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /api/resume:
    post:
      operationId: resume
      summary: Let the agents work again
      security: [{bearer: [approver]}, {basic: [approver]}]
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/PauseWish'}}}
      responses:
        '200': {$ref: '#/components/responses/Pause'}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /api/totals:
    get:
      operationId: readTotals
      summary: Read how the service has done
      security: [{bearer: [viewer]}, {basic: [viewer]}]
      parameters:
        - {$ref: '#/components/parameters/project'}
        - {name: days, in: query, schema: {type: integer, minimum: 1, maximum: 9999, default: 30}}
      responses:
        '200':
          description: The totals
          content: {application/json: {schema: {$ref: '#/components/schemas/Totals'}}}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
  /api/dead-letters:
    get:
      operationId: listDeadLetters
      summary: List the Kafka messages that could not be read, newest first
      security: [{bearer: [viewer]}, {basic: [viewer]}]
      parameters:
        - {$ref: '#/components/parameters/before'}
        - {$ref: '#/components/parameters/limit'}
      responses:
        '200':
          description: One page
          content: {application/json: {schema: {$ref: '#/components/schemas/DeadLetterPage'}}}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
  /api/dead-letters/{id}/replay:
    post:
      operationId: replayDeadLetter
      summary: Read a dead letter again, or the body in its place
      security: [{bearer: [sender]}, {basic: [sender]}]
      parameters:
        - {name: id, in: path, required: true, schema: {type: integer, format: int64}}
      requestBody:
        required: false
        content: {application/json: {schema: {}}}
      responses:
        '202':
          description: It was read, and is gone
          content: {application/json: {schema: {type: object, required: [accepted], properties: {accepted: {type: integer}}}}}
        '400': {$ref: '#/components/responses/BadInput'}
        '401': {$ref: '#/components/responses/Unauthenticated'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
components:
  securitySchemes:
    bearer: {type: http, scheme: bearer, description: "A shared token, or a person's own"}
    basic: {type: http, scheme: basic, description: 'Any user name, with the token as the password'}
    dbtCloud: {type: apiKey, in: header, name: Authorization, description: "The body's HMAC-SHA256 under PIPEWRIGHT_DBT_CLOUD_SECRET"}
    gitHub: {type: apiKey, in: header, name: X-Hub-Signature-256, description: "The body's signature under PIPEWRIGHT_GITHUB_WEBHOOK_SECRET"}
    gitLab: {type: apiKey, in: header, name: X-Gitlab-Token, description: PIPEWRIGHT_GITLAB_WEBHOOK_SECRET}
    slack: {type: apiKey, in: header, name: X-Slack-Signature, description: "The signature of the body and X-Slack-Request-Timestamp under PIPEWRIGHT_SLACK_SIGNING_SECRET"}
  parameters:
    id: {name: id, in: path, required: true, schema: {type: string}}
    project: {name: project, in: query, schema: {type: string}}
    before: {name: before, in: query, description: "The previous page's `next`", schema: {type: integer, format: int64, minimum: 1}}
    limit: {name: limit, in: query, description: More than 1000 counts as 1000, schema: {type: integer, minimum: 1, default: 100}}
  requestBodies:
    Events:
      required: true
      description: Pipewright's own CloudEvents, or any other format that it reads, such as dbt's run_results.json or a log
      content:
        application/cloudevents+json: {schema: {$ref: '#/components/schemas/Event'}}
        application/json: {schema: {}}
        text/plain: {schema: {type: string}}
  responses:
    Accepted:
      description: The events are durable
      content: {application/json: {schema: {$ref: '#/components/schemas/Accepted'}}}
    Delivered:
      description: The forge will be read shortly
      content: {application/json: {schema: {type: object, properties: {accepted: {type: boolean}}}}}
    Incident:
      description: The incident as it stands. Its stage follows a decision a moment later.
      content: {application/json: {schema: {$ref: '#/components/schemas/Incident'}}}
    Migration:
      description: The migration as it stands. Its requests are read and decided on under /api/incidents/{id}.
      content: {application/json: {schema: {$ref: '#/components/schemas/Migration'}}}
    Pause:
      description: The pause switch as it is now
      content: {application/json: {schema: {$ref: '#/components/schemas/Pause'}}}
    BadInput:
      description: The request cannot be read, and nothing was done
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    Unauthenticated:
      description: The token or signature is missing or wrong
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    Forbidden:
      description: The token's role is too low
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    NotFound:
      description: Nothing has that id
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    Refused:
      description: It cannot be carried out as things stand
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    TooLarge:
      description: The body is over 64 MiB, or a webhook's over 4 MiB. Nothing was stored.
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    Overloaded:
      description: Too many events are waiting. Nothing was stored.
      headers:
        Retry-After: {description: Seconds to wait before sending again, schema: {type: integer}}
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
    Unavailable:
      description: The database or the forge is not answering
      content: {application/json: {schema: {$ref: '#/components/schemas/Error'}}}
  schemas:
    Error:
      type: object
      required: [error]
      properties:
        error: {type: string, description: "The cause"}
    Accepted:
      type: object
      required: [accepted, duplicates]
      properties:
        accepted: {type: integer, description: "Events that were new"}
        duplicates: {type: integer, description: "Events that had been sent before"}
    Event:
      type: object
      required: [specversion, source, id, type, data]
      properties:
        specversion: {const: '1.0'}
        source: {type: string, description: "With id, identifies the event"}
        id: {type: string}
        type: {type: string, examples: [pipewright.pipeline.failed, pipewright.pipeline.succeeded, pipewright.schema.changed, pipewright.quality.alerted]}
        data: {type: object, description: "node, run and error; or dataset and ddl; or node, check, column and message"}
    IncidentPage:
      type: object
      required: [incidents, next]
      properties:
        incidents: {type: array, items: {$ref: '#/components/schemas/Incident'}}
        next: {type: [integer, 'null'], description: "The following page's `before`; null on the last"}
    Incident:
      type: object
      required: [id, kind, project, root, category, affected, events, outcome, proof, branch, summary, stage, owner, severity, channel, previous, created_at, request, issues]
      properties:
        id: {type: string}
        kind: {type: string, enum: [incident, lesson, migration, script]}
        project: {type: string}
        root: {type: string, description: "Where the fault starts; until that is known, the node that was reported"}
        category: {$ref: '#/components/schemas/Category'}
        affected: {type: array, items: {type: string}}
        events: {type: integer, description: "How many distinct events belong to it"}
        outcome: {type: [string, 'null'], enum: [fix_proposed, escalated, retry, no_action, null]}
        proof: {type: [string, 'null'], enum: [proven, unproven, null]}
        branch: {type: [string, 'null'], description: "Holds the fix, while it is on offer"}
        summary: {type: string, description: "The cause and, for an escalation, the next step"}
        stage: {$ref: '#/components/schemas/Stage'}
        owner: {type: [string, 'null']}
        severity: {type: [string, 'null'], enum: [low, normal, high, critical, null]}
        channel: {type: [string, 'null']}
        previous: {type: [string, 'null'], description: "The last closed incident about the same node"}
        created_at: {type: string, format: date-time}
        request: {oneOf: [{$ref: '#/components/schemas/Request'}, {type: 'null'}]}
        issues: {type: array, items: {$ref: '#/components/schemas/Issue'}}
    Request:
      type: object
      required: [number, state, draft, title, body, commit, decided_by, reason, url]
      properties:
        number: {type: integer}
        state: {type: string, enum: [open, merged, declined, withdrawn]}
        draft: {type: boolean, description: "Whether the fix is unproven"}
        title: {type: string}
        body: {type: string, description: "Markdown"}
        commit: {type: string, description: "What an approval must name"}
        decided_by: {type: string}
        reason: {type: string}
        url: {type: [string, 'null'], description: "Its page on a hosted forge"}
    Issue:
      type: object
      required: [number, status, title, body, comments, url]
      properties:
        number: {type: integer}
        status: {type: string, enum: [open, in-analysis, ready-for-testing, rejected, escalated, closed]}
        title: {type: string}
        body: {type: string, description: "Markdown"}
        comments: {type: array, items: {type: string}}
        url: {type: [string, 'null'], description: "Its page on a hosted forge"}
    Migration:
      type: object
      required: [id, project, phase, summary, commit, approved_by, request_commit, branch, scripts, problems]
      properties:
        id: {type: string}
        project: {type: string}
        phase: {type: string, enum: [planning, awaiting_approval, declined, running, done, refused, failed]}
        summary: {type: string}
        commit: {type: [string, 'null'], description: "Of the default branch, which the plan or the results are for"}
        approved_by: {type: string}
        request_commit: {type: [string, 'null'], description: "What an approval of its open request must name"}
        branch: {type: [string, 'null'], description: "Holds every proven fix"}
        scripts: {type: array, items: {$ref: '#/components/schemas/Script'}}
        problems:
          type: array
          items: {type: object, properties: {kind: {type: string}, scripts: {type: array, items: {type: string}}, text: {type: string}}}
    Script:
      type: object
      required: [node, status, path, summary, next_step, needs_review, by_model, changes, blocked_by, findings, notes, case]
      properties:
        node: {type: string}
        status: {type: string, enum: [waiting, running, matches, fixed, escalated, blocked]}
        path: {type: string}
        summary: {type: string}
        next_step: {type: string}
        needs_review: {type: boolean, description: "Whether its fix has a merge request of its own"}
        by_model: {type: boolean}
        changes: {type: array, items: {type: string}}
        blocked_by: {type: array, items: {type: string}}
        findings: {type: array, items: {type: object, description: "component, type, known_issue, category, line, code, why, remedy and verdict"}}
        notes: {type: array, items: {type: string}}
        case: {type: [string, 'null'], description: "The id under which its issues and any request of its own are"}
    Category:
      type: string
      enum: [missing_column, missing_relation, ambiguous_column, type_mismatch, bad_value, division_by_zero, null_violation, duplicate_key, syntax_error, unknown_function, permission, transient, resource, missing_input, quality_failure, unknown]
    Stage:
      type: string
      enum: [branching, documenting, recognising, analysing, testing, proving_again, pausing, rerunning, concluding, in_review, with_owner, declined, held, overflow, merged, resolved, absorbed]
    Status:
      type: string
      enum: [waiting, open, investigating, proven_fix, unproven_draft, escalated, run_again, held, kept_back, declined, merged, no_action, closed]
    Decision:
      type: object
      properties:
        by: {type: string, description: "Whom to record. Required with the shared approver token, and ignored with a person's own."}
    Approval:
      type: object
      required: [commit]
      properties:
        by: {type: string, description: "Whom to record. Required with the shared approver token, and ignored with a person's own."}
        commit: {type: string, description: "The request's `commit`"}
    Declining:
      type: object
      required: [reason]
      properties:
        by: {type: string, description: "Whom to record. Required with the shared approver token, and ignored with a person's own."}
        reason: {type: string}
    Retry:
      type: object
      properties:
        by: {type: string, description: "Whom to record. Required with the shared approver token, and ignored with a person's own."}
        comment: {type: string, description: "What the next attempt should know"}
    Command:
      type: object
      required: [name]
      properties:
        by: {type: string, description: "Whom to record. Required with the shared approver token, and ignored with a person's own."}
        name: {type: string}
        arguments: {type: string}
    Pause:
      type: object
      properties:
        paused: {type: boolean}
        by: {type: [string, 'null']}
        reason: {type: [string, 'null']}
        since: {type: [string, 'null'], format: date-time}
    PauseWish:
      type: object
      properties:
        by: {type: string, description: Your name; needed with the shared approver token}
        reason: {type: string, description: Shown on the pages while paused}
    Totals:
      type: object
      required: [days, waiting, offered, escalated, merged, declined, median_seconds_to_request, share_repaired, share_accepted]
      properties:
        days: {type: integer}
        waiting: {type: integer, description: "Incidents of any age that wait for a person"}
        offered: {type: integer, description: "Incidents that had a merge request"}
        escalated: {type: integer, description: "Incidents that were escalated and never had one"}
        merged: {type: integer, description: "Requests that were merged"}
        declined: {type: integer, description: "Requests that were declined"}
        median_seconds_to_request: {type: [number, 'null'], description: "From opening to the first request"}
        share_repaired: {type: [number, 'null'], description: "offered / (offered + escalated)"}
        share_accepted: {type: [number, 'null'], description: "merged / (merged + declined)"}
    DeadLetterPage:
      type: object
      required: [dead_letters, next]
      properties:
        dead_letters: {type: array, items: {$ref: '#/components/schemas/DeadLetter'}}
        next: {type: [integer, 'null'], description: "The following page's `before`; null on the last"}
    DeadLetter:
      type: object
      required: [id, at, origin, reason, bytes, preview]
      properties:
        id: {type: integer}
        at: {type: string, format: date-time}
        origin: {type: string, description: "topic/partition/offset"}
        reason: {type: string}
        bytes: {type: integer}
        preview: {type: string, description: "The start of its value, without secrets"}
