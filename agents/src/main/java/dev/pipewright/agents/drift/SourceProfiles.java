package dev.pipewright.agents.drift;

import dev.pipewright.integrations.profile.Profile;

/** What a source held at the last good run, and what it holds today. */
public record SourceProfiles(Profile before, Profile today) {}
