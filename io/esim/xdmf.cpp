#include "io/esim/xdmf.hpp"

#include <fmt/core.h>

#include "io/output/escape.hpp"

namespace slipwave {
namespace {

std::string data_item(const std::string& path, const std::string& shape, const char* type,
                      int precision) {
  return fmt::format(
      R"(<DataItem Format="HDF" NumberType="{}" Precision="{}" Dimensions="{}">{}</DataItem>)",
      type, precision, shape, path);
}

std::string attribute(const std::string& name, const std::string& item) {
  return fmt::format(R"(  <Attribute Name="{}" AttributeType="Scalar" Center="Node">{}</Attribute>
)",
                     name, item);
}

std::string grid_at(const std::string& name, std::optional<double> time,
                    const std::string& content) {
  return fmt::format("<Grid Name=\"{}\" GridType=\"Uniform\">\n{}{}</Grid>\n", name,
                     time ? fmt::format("  <Time Value=\"{}\"/>\n", *time) : "", content);
}

}  // namespace

std::string xdmf_fields(const Grid& grid, const std::string& file, double time,
                        const std::vector<std::string>& fields, int precision) {
  // ParaView puts a 2DCoRectMesh in the y-z plane. Origin and spacing are in the order z y x.
  const std::string shape = fmt::format("1 {} {}", grid.ny, grid.nx);
  std::string content = fmt::format(R"(  <Topology TopologyType="3DCoRectMesh" Dimensions="{0}"/>
  <Geometry GeometryType="ORIGIN_DXDYDZ">
    <DataItem Format="XML" NumberType="Float" Precision="8" Dimensions="3">0 {1} {2}</DataItem>
    <DataItem Format="XML" NumberType="Float" Precision="8" Dimensions="3">{3} {3} {3}</DataItem>
  </Geometry>
)",
                                    shape, grid.origin.y, grid.origin.x, grid.spacing);
  for (const std::string& field : fields) {
    content +=
        attribute(field, data_item(fmt::format("{}:/{}", file, field), shape, "Float", precision));
  }
  content +=
      attribute("material", data_item(kModelFile + std::string(":/material"), shape, "Int", 4));
  return grid_at("fields", time, content);
}

std::string xdmf_lines(const LineSet& lines, std::optional<double> time,
                       const std::vector<std::string>& values) {
  const std::string group = fmt::format("{}:/{}/", lines.file, lines.group);
  const std::string points = std::to_string(lines.points);
  std::string content = fmt::format(
      R"(  <Topology TopologyType="Polyline" NodesPerElement="2" NumberOfElements="{}">{}</Topology>
  <Geometry GeometryType="XY">{}</Geometry>
)",
      lines.segments, data_item(group + "segments", fmt::format("{} 2", lines.segments), "Int", 4),
      data_item(group + "position", points + " 2", "Float", 8));
  content += attribute("interface", data_item(group + "interface", points, "Int", 4));
  for (const std::string& value : values) {
    content += attribute(value, data_item(group + value, points, "Float", 8));
  }
  return grid_at(lines.group, time, content);
}

std::string xdmf_file(const std::string& grid) {
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<Xdmf Version="2.0">
<Domain>
{}</Domain>
</Xdmf>
)",
                     grid);
}

std::string xdmf_series(const std::string& name, const std::string& times) {
  return xdmf_file(fmt::format(R"(<Grid Name="{}" GridType="Collection" CollectionType="Temporal">
{}</Grid>
)",
                               xml_text(name), times));
}

}  // namespace slipwave
