/**
 * What is stored of a Target and its watchers.
 *
 * <p>A PUBLISH costs one write, however many watch. The Target's record holds the new fix beside
 * each subscription's progress <em>before</em> that fix. After a restart the fix is simply weighed
 * again, so a crossing that was acknowledged is told at least once.
 */
package org.locsip.notifier.saved;
