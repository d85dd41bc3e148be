/**
 * The notifier's immutable values: requests, outcomes, messages between nodes and stored records.
 *
 * <p>A PUBLISH costs one write, however many watch. The Target's record holds the new fix beside
 * each subscription's progress <em>before</em> that fix. After a restart the fix is evaluated
 * again, so a crossing whose PUBLISH was acknowledged is notified at least once.
 */
package org.locsip.notifier.model;
