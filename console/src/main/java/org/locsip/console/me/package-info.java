/**
 * The subscriber's page, {@code /me/}. Whose data a call reaches comes from its login alone: no
 * route takes a Target's name.
 */
package org.locsip.console.me;
