select
    station_id,
    name as station_name,
    {{ tidy('district') }} as district,
    capacity
from {{ source('docks', 'stations') }}
