/**
 * Targets: their publications, aliases and rules, and the view that each watcher is granted. All of
 * one Target's work runs in order on one thread, so nothing that belongs to it has a lock. Targets
 * reach each other only by messages.
 */
package org.locsip.notifier.targets;
