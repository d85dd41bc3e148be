package org.locsip.client;

import org.jspecify.annotations.Nullable;

/**
 * What one NOTIFY says of one Target.
 *
 * @param instance the {@code id} of a list member's instance, to which its numbers belong; empty
 *     outside a list
 * @param state null if the NOTIFY has no body
 */
record Notice(String target, String instance, LocsipEvent event, @Nullable LocationEvent state) {
  Notice with(LocationEvent newState) {
    return new Notice(target, instance, event, newState);
  }

  Notice with(LocsipEvent newEvent) {
    return new Notice(target, instance, newEvent, state);
  }
}
