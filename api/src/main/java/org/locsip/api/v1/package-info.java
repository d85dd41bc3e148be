/**
 * The routes under {@code /api/v1}, which {@code openapi.json} describes. Each reads its request,
 * calls the server and writes the answer. None decides what a watcher may see.
 */
package org.locsip.api.v1;
