package providertest

import (
	"fmt"
	"net/http"
	"time"
)

func ipeadata(_ *http.Request, id string, s series) Reply {
	items := s.each("null", func(o observation) string {
		offset := "-03:00"
		if o.day.Year() < 2019 && (o.day.Month() <= time.February || o.day.Month() >= time.November) {
			offset = "-02:00"
		}
		return fmt.Sprintf(`{"SERCODIGO":%q,"VALDATA":"%sT00:00:00%s","VALVALOR":%s,"NIVNOME":"","TERCODIGO":""}`,
			id, o.day.Format(time.DateOnly), offset, o.value)
	})
	return Reply{http.StatusOK, `{"@odata.context":"$metadata#Valores","value":` + jsonList(items) + "}"}
}
