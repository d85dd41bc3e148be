package org.locsip.location;

import org.jspecify.annotations.Nullable;

/** What a source said beside the location. Only a watcher with an unrestricted grant sees it. */
public record Provenance(@Nullable String deviceId, @Nullable String method) {

  public static final Provenance NONE = new Provenance(null, null);
}
