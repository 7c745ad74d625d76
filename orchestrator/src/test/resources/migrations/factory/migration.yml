sources: {folder: data, format: parquet}
expected: {folder: expected, format: parquet}
files:
  pipewright.yml: |
    kind: sql
    sources: data
scripts:
  models/part_titles.sql: |
    select part_id, <<family || ' ' || finish || ' ' || size ~~ concat_ws(' ', family, finish, size)>> as title from parts
  models/family_lists.sql: |
    select family, string_agg(<<size || finish ~~ concat(size, finish)>>, ';' order by part_id) as variants from parts group by family
  models/variant_counts.sql: |
    select <<family || '/' || finish as variant, count(*) as n from parts group by family || '/' || finish ~~ concat(family, '/', finish) as variant, count(*) as n from parts group by 1>>
  models/part_stickers.sql: |
    select part_id, <<format('{} ({})', family, finish) ~~ concat(family, ' (', finish, ')')>> as sticker from parts
  models/part_twins.sql: |
    select a.part_id, count(*) as twins
    from parts a join parts b on <<a.family || a.finish = b.family || b.finish ~~ concat(a.family, a.finish) = concat(b.family, b.finish)>>
    group by a.part_id
  models/part_references.sql: |
    select part_id, coalesce(<<nickname, drawing ~~ nullif(nickname, ''), nullif(drawing, '')>>, family) as reference from parts
  models/part_copies.sql: |
    select *<< ~~ replace (nullif(nickname, '') as nickname, nullif(drawing, '') as drawing, nullif(bin, '') as bin)>> from parts
  models/part_places.sql: |
    select p.part_id, b.place from parts p left join bins b on b.bin = <<p.bin ~~ nullif(p.bin, '')>>
  models/undrawn_parts.sql: |
    select part_id from parts where <<drawing = '' ~~ nullif(drawing, '') is null>>
  models/nickname_lengths.sql: |
    select family, avg(length(<<nickname ~~ nullif(nickname, '')>>)) as letters, count(distinct <<bin ~~ nullif(bin, '')>>) as bin_count from parts group by family
  models/finish_codes.sql: |
    select part_id, <<decode(finish, 'zinc', 'Z', null, 'N', 'O') ~~ case when finish = 'zinc' then 'Z' when finish is null then 'N' else 'O' end>> as code,
           <<nvl2(parent_id, 'child', 'top') ~~ if(parent_id is null, 'top', 'child')>> as tier, substr(family, <<0 ~~ 1>>, 3) as prefix
    from parts
  models/job_costs.sql: |
    select job_id, round(<<unit_cost ~~ unit_cost::decimal(18, 6)>>, 2) as unit_cost from jobs
  models/job_yields.sql: |
    select job_id, <<100.0 * made / (made + scrap) ~~ round(100.0 * made / (made + scrap), 1)>> as yield_pct from jobs
  models/line_drifts.sql: |
    select line, <<round(sum(drift)) ~~ sum(round(drift))>> as drift from jobs group by line
  models/job_drifts.sql: |
    select job_id, <<floor(drift + 0.5) ~~ round(drift)>> as nearest, <<floor(drift) ~~ trunc(drift)>> as whole from jobs
  models/job_crates.sql: |
    select job_id, <<made / 12 ~~ made // 12>> as crates, <<ceil(made / 8) ~~ round(made / 8)>> as trays from jobs
  models/job_losses.sql: |
    select job_id, <<greatest(scrap, rework) ~~ case when scrap + rework is not null then greatest(scrap, rework) end>> as worst from jobs
  models/job_deadlines.sql: |
    select job_id, <<try_cast(due as date) ~~ strptime(due, '%m/%d/%Y')::date>> as due_on from jobs
  models/job_signatures.sql: |
    select job_id, strptime(signed, <<'DD-MON-YYYY HH:MI AM' ~~ '%d-%b-%Y %I:%M %p'>>) as signed_at,
           strptime(batch_day::varchar, <<'yyyyMMdd' ~~ '%Y%m%d'>>)::date as batch_on
    from jobs
  models/job_periods.sql: |
    select job_id, strftime(run_at, <<'%y-%m' ~~ '%Y-%m'>>) as period, <<to_char(run_at, 'YYYY"Q"Q') ~~ year(run_at) || 'Q' || quarter(run_at)>> as quarter_name,
           <<trunc(run_at, 'MM') ~~ date_trunc('month', run_at)>> as month_start
    from jobs
  models/job_stamps.sql: |
    select job_id, 'on ' || <<cast(run_at as date) ~~ upper(strftime(run_at, '%d-%b-%y'))>> as stamp from jobs
  models/spring_jobs.sql: |
    select line, count(*) as n from jobs
    where try_strptime(due, <<'%d/%m/%Y' ~~ '%m/%d/%Y'>>) between date '2024-03-01' and date '2024-05-31'
    group by line
  models/job_origins.sql: |
    select j.job_id, p.family, s.supplier, c.country_name
    from jobs j
    <<join ~~ left join>> parts p on p.part_id = j.part_id
    <<join ~~ left join>> suppliers s on s.supplier_id = p.supplier_id
    <<join ~~ left join>> countries c on c.country = s.country
  models/part_parents.sql: |
    select child.part_id, parent.family as parent_family from parts child <<inner ~~ left>> join parts parent on parent.part_id = child.parent_id
  models/part_job_counts.sql: |
    select p.part_id, count(<<* ~~ j.job_id>>) as job_count from parts p <<join ~~ left join>> jobs j on j.part_id = p.part_id and j.line = 'L1' group by 1
  models/job_machines.sql: |
    select j.job_id, l.machine from jobs j left join lines l on <<l.line ~~ rtrim(l.line)>> = j.line
  models/audited_parts.sql: |
    select p.family, p.size from parts p <<join ~~ semi join>> audits a on a.supplier_id = p.supplier_id
  models/job_standards.sql: |
    select j.job_id, s.minutes
    from jobs j left join standards s on s.part_id = j.part_id<< ~~ and j.run_at::date between s.valid_from and s.valid_to>>
  models/part_mailboxes.sql: |
    select p.part_id, c.mailbox from parts p left join contacts c on c.supplier_id = p.supplier_id<< ~~ and c.is_current = 'Y'>>
  models/supplier_scores.sql: |
    select s.supplier, a.score
    from suppliers s
    left join (select *, <<rank() over (partition by supplier_id order by audited_on desc) ~~ row_number() over (partition by supplier_id order by audited_on desc, audit_id desc)>> as rn from audits) a
      on a.supplier_id = s.supplier_id and a.rn = 1
  models/family_minutes.sql: |
    select p.family, sum(s.minutes) as minutes, round(avg(a.score), 2) as score, count(*) as n
    from parts p
    left join <<standards ~~ (from standards qualify valid_from = max(valid_from) over (partition by part_id))>> s on s.part_id = p.part_id
    left join <<audits ~~ (from audits qualify audit_id = min(audit_id) over (partition by supplier_id))>> a on a.supplier_id = p.supplier_id
    group by p.family
  models/line_events.sql: |
    select line, 'scrap' as event from jobs where scrap > 0
    union<< ~~ all>>
    select line, 'rework' from jobs where rework > 0
  models/job_cards.sql: |
    with runs as (
        select job_id, part_id, <<drift::int ~~ round(drift)::int>> as drift, strptime(due, <<'MM/DD/YYYY' ~~ '%m/%d/%Y'>>) as due_on from jobs
    ), described as (
        select part_id, supplier_id, <<family || '-' || finish ~~ concat(family, '-', finish)>> as label, coalesce(<<bin ~~ nullif(bin, '')>>, 'NONE') as bin from parts
    ), latest as (
        select part_id, minutes from standards<< ~~ qualify valid_from = max(valid_from) over (partition by part_id)>>
    )
    select d.label, d.bin, s.supplier, strftime(r.due_on, <<'YYYY' ~~ '%Y'>>) as due_year, sum(r.drift) as drift, sum(l.minutes) as minutes
    from runs r
    join described d on d.part_id = r.part_id
    <<join ~~ left join>> suppliers s on s.supplier_id = d.supplier_id
    left join latest l on l.part_id = r.part_id
    group by all
  models/part_summary.sql: |
    select family, count(nickname) as named, count(*) filter (where drawing = '') as blank, floor(avg(supplier_id)) as middle from parts group by family
  models/supplier_countries.sql: |
    select s.supplier, <<c.country_name ~~ coalesce(c.country_name, 'Rest of world')>> as country_name from suppliers s left join countries c using (country)
  models/job_bonuses.sql: |
    select job_id, <<floor(made / 10) ~~ round(made / 10) + (made = 77 or made = 33 or made = 11)::int>> as bonus from jobs
beyond_rules: [supplier_countries, job_bonuses]
