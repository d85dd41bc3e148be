/** Reads GPX tracks and fences. */
package org.locsip.cli.geo;
