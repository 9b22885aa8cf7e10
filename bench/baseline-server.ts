/** The yardstick: express and pg answering a POST with one prepared primary-key SELECT. */
import express from 'express';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.argv[2] });
await pool.query(`
  create table baseline as select id, 'row ' || id as name from generate_series(0, 99999) id;
  alter table baseline add primary key (id); analyze baseline`);

const server = express()
  .post('/', express.text({ type: '*/*' }), async (request, response) => {
    const query = { name: 'row', text: 'select name from baseline where id = $1', values: [request.body] };
    const { rows } = await pool.query<{ name: string }>(query);
    response.type('text/xml').send(`<name>${rows[0]?.name ?? ''}</name>`);
  })
  .listen(0, '127.0.0.1', () => {
    const address = server.address();
    if (typeof address === 'object') console.log(`Ready at http://127.0.0.1:${address?.port ?? ''}/`);
  });
