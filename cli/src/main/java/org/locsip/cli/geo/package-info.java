/** Reads GPX tracks and GeoJSON fences, and writes GeoJSON. */
package org.locsip.cli.geo;
